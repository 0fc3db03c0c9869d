#include "carried.h"
#include "results/files/vtu.h"

#include <hb_ns/equations/cell_integral.h>
#include <hb_ns/results/sampling.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The gradients of the three velocity components.
    using VelocityGradient = Vector3<Point>;

    /// At each vertex, the mean over the cells around it, weighted by their volumes.
    std::vector<VelocityGradient>
    vertex_gradients(const Mesh &mesh, const std::vector<double> &values)
    {
      const std::vector<double> volumes = vertex_volumes(mesh);
      std::vector<VelocityGradient> means(mesh.vertices.size());
      for (const Tetrahedron &cell : mesh.cells)
        {
          const CellGeometry<double> geometry = cell_geometry(mesh.corners(cell));
          AtCorners<Point> velocity;
          for (unsigned int i = 0; i < 4; ++i)
            std::copy_n(&values[4 * cell[i]], 3, velocity[i].entries.begin());
          const VelocityGradient grad_u = gradient(geometry, velocity);
          for (const unsigned int vertex : cell)
            means[vertex] += (geometry.volume / 4 / volumes[vertex]) * grad_u;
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

    class VolumeFrames : public Result
    {
    public:
      static Entries
      entries()
      {
        return {{"Vorticity", "false", "Adds the vorticity to the volume frames."},
                {"Q criterion", "false",
                 "Adds the Q criterion, positive in vortices, to the volume frames."}};
      }

      explicit VolumeFrames(const ResultInput &input)
        : mesh(input.mesh)
        , n_frames(frames_per_period(input.section))
        , with_vorticity(input.section.boolean("Vorticity"))
        , with_q_criterion(input.section.boolean("Q criterion"))
      {
        if (n_frames == 0 && (with_vorticity || with_q_criterion))
          input.section.reject(
            with_vorticity ? "Vorticity" : "Q criterion",
            "It is written with the frames. Set 'Frames per period' above 0.");
      }

      void
      evaluate(ResultOutput &output) const override
      {
        if (n_frames == 0)
          return;
        const auto arrays_at = [&](const double time) {
          const std::vector<double> values = output.solution().flow.at_time(time);
          std::vector<PointArray> arrays = flow_arrays(values);
          for (const ScalarSolution &scalar : output.solution().scalars)
            arrays.push_back(shown_array(scalar, scalar.field.at_time(time)));
          if (!with_vorticity && !with_q_criterion)
            return arrays;
          const std::vector<VelocityGradient> gradients = vertex_gradients(mesh, values);
          if (with_vorticity)
            arrays.push_back(vorticity(gradients));
          if (with_q_criterion)
            arrays.push_back(q_criterion(gradients));
          return arrays;
        };
        VtuEncoder(mesh.vertices, mesh.cells)
          .add_frames("solution", n_frames, arrays_at, output);
      }

    private:
      const Mesh &mesh;
      unsigned int n_frames;
      bool with_vorticity;
      bool with_q_criterion;
    };

    const bool registered_frames = ResultPlugins::add<VolumeFrames>(
      "volume frames",
      "solution.pvd: velocity and pressure over one period, for ParaView.");
  } // namespace
} // namespace hb_ns
