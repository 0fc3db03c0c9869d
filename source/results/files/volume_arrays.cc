#include "volume_arrays.h"

#include "equations/cell_integral.h"
#include "results/plugins/carried.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// The gradients of the three velocity components.
    using VelocityGradient = Vector3<Point>;

    /// At each vertex, the mean over the cells around it, weighted by their volumes.
    std::vector<VelocityGradient>
    vertex_gradients(const DistributedMesh &mesh, std::vector<double> values)
    {
      values.resize(4 * mesh.vertices.size());
      mesh.halo.update(values.data(), 4);
      std::vector<VelocityGradient> means(mesh.n_owned());
      for (const Tetrahedron &cell : mesh.cells)
        {
          const CellGeometry<double> geometry = cell_geometry(mesh.corners(cell));
          AtCorners<Point> velocity;
          for (unsigned int i = 0; i < 4; ++i)
            std::copy_n(&values[4 * cell[i]], 3, velocity[i].entries.begin());
          const VelocityGradient grad_u = gradient(geometry, velocity);
          for (const unsigned int vertex : cell)
            if (vertex < mesh.n_owned())
              means[vertex] +=
                (geometry.volume / 4 / mesh.vertex_volumes[vertex]) * grad_u;
        }
      return means;
    }

    PointArray
    vorticity(const std::vector<VelocityGradient> &gradients)
    {
      PointArray array{"Vorticity", {}};
      for (const VelocityGradient &g : gradients)
        for (const double value :
             {g[2][1] - g[1][2], g[0][2] - g[2][0], g[1][0] - g[0][1]})
          array.values.push_back(value);
      return array;
    }

    PointArray
    q_criterion(const std::vector<VelocityGradient> &gradients)
    {
      PointArray array{"QCriterion", {}};
      for (const VelocityGradient &g : gradients)
        {
          // Half of the squared rotation less the squared strain.
          double value = 0;
          for (unsigned int i = 0; i < 3; ++i)
            for (unsigned int j = 0; j < 3; ++j)
              value -= g[i][j] * g[j][i] / 2;
          array.values.push_back(value);
        }
      return array;
    }

    std::vector<PointArray>
    instant_arrays(const VolumeView &view,
                   const Solution &solution,
                   const DistributedMesh &mesh)
    {
      const std::vector<double> values = solution.flow.at_time(view.time);
      std::vector<PointArray> arrays = flow_arrays(values);
      for (const ScalarSolution &scalar : solution.scalars)
        arrays.push_back(shown_array(scalar, scalar.field.at_time(view.time)));
      if (!view.with_vorticity && !view.with_q_criterion)
        return arrays;

      const std::vector<VelocityGradient> gradients = vertex_gradients(mesh, values);
      if (view.with_vorticity)
        arrays.push_back(vorticity(gradients));
      if (view.with_q_criterion)
        arrays.push_back(q_criterion(gradients));
      return arrays;
    }

    std::vector<PointArray>
    mean_arrays(const VolumeView &view, const Solution &solution)
    {
      const std::vector<double> means = with_harmonics(solution.flow, 1).at_time(0);
      std::vector<PointArray> arrays = flow_arrays(means);
      for (const ScalarSolution &scalar : solution.scalars)
        arrays.push_back(shown_array(scalar, with_harmonics(scalar.field, 1).at_time(0)));
      if (view.reference_pressure > 0)
        {
          PointArray &ffr = arrays.emplace_back(PointArray{"FFR", {}});
          for (std::size_t i = pressure_component; i < means.size(); i += 4)
            ffr.values.push_back(means[i] / view.reference_pressure);
        }
      return arrays;
    }

    std::vector<PointArray>
    harmonic_arrays(const PeriodicField &flow)
    {
      std::vector<PointArray> arrays;
      std::vector<double> values(4 * flow.n_vertices());
      for (unsigned int k = 0; k < flow.n_harmonics; ++k)
        for (const bool real : {true, false})
          {
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] =
                real ? flow(i / 4, i % 4, k).real() : flow(i / 4, i % 4, k).imag();
            for (PointArray &array :
                 flow_arrays(values, fmt::format("_{}_{}", k, real ? "real" : "imag")))
              arrays.push_back(std::move(array));
          }
      return arrays;
    }
  } // namespace

  std::vector<PointArray>
  volume_arrays(const VolumeView &view,
                const Solution &solution,
                const DistributedMesh &mesh)
  {
    if (view.kind == VolumeView::Kind::instant)
      return instant_arrays(view, solution, mesh);
    return view.kind == VolumeView::Kind::mean ? mean_arrays(view, solution)
                                               : harmonic_arrays(solution.flow);
  }
} // namespace hb_ns
