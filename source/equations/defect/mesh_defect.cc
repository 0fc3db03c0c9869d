#include "mesh_defect.h"

#include "discretization/cell_loop.h"
#include "equations/viscosity_at.h"
#include "mesh/geometry.h"
#include "quadratic_cell.h"
#include "quantities/faces.h"

namespace hb_ns
{
  namespace
  {
    /// A quadratic field through a state's values, by its derivatives at the vertices.
    class Reconstruction
    {
    public:
      Reconstruction(const FlowModel &model,
                     const Problem &problem,
                     const std::vector<double> &state)
        : values(problem, problem.time.frequency())
        , slopes{values, values, values}
        , at_boundary(values)
        , model(model)
        , problem(problem)
        , wall_normals(problem.mesh.n_owned())
        , boundary_data(problem.vector_size())
      {
        values.load(state, problem.known_acceleration);
        for (const FaceTriangle &triangle : problem.mesh.triangles)
          for (const unsigned int vertex : triangle.vertices)
            if (vertex >= problem.mesh.n_owned())
              continue;
            else if (model.roles[triangle.face] == FaceRole::wall)
              wall_normals[vertex] += problem.mesh.area_vector(triangle);
            else if (is_cap(model.roles[triangle.face]))
              std::fill_n(&boundary_data[problem.index(vertex, 3)], problem.n_points, 1);
        at_boundary.load(boundary_data, {});
        // The first takes the slopes at the boundary from half a cell inside, which the
        // second mends.
        recover_slopes();
        recover_slopes();
      }

      template <typename Real, typename Lanes>
      auto
      in_cell(const CellGeometry<Real> &cell, const Lanes &lanes) const
      {
        const auto on_cap = lanes.read(at_boundary).pressure;
        return QuadraticCell<Real, typename decltype(on_cap)::value_type>(
          cell, {lanes.read(slopes[0]), lanes.read(slopes[1]), lanes.read(slopes[2])},
          on_cap);
      }

      /// Shifts the velocity at the wall's vertices, so that the field vanishes on the
      /// triangles on average.
      void
      centre_on_wall();

      PackedFields<float> values;
      std::array<PackedFields<float>, 3> slopes;
      /// That shift, and in the pressure's place 1 on a cap.
      PackedFields<float> at_boundary;

    private:
      /// The mean of the field's gradients in the cells around each vertex.
      void
      recover_slopes();

      const FlowModel &model;
      const Problem &problem;
      std::vector<Point> wall_normals;
      std::vector<float> boundary_data;
    };

    void
    Reconstruction::recover_slopes()
    {
      const PackedFields<float> zero(problem);
      std::array<PackedFields<float>, 3> sums{zero, zero, zero};
      cell_loop(problem.mesh, values, [&](const auto &cell, const auto &lanes) {
        const auto linear = lanes.read(values);
        const auto quadratic = in_cell(cell, lanes);
        std::array<std::decay_t<decltype(linear)>, 3> rows{};
        for (unsigned int field = 0; field < 4; ++field)
          {
            const auto linear_part = field < 3 ? gradient(cell, linear.velocity)[field]
                                               : gradient(cell, linear.pressure);
            for (unsigned int a = 0; a < 4; ++a)
              {
                const auto at_corner =
                  linear_part + quadratic.gradient_at_corner(a, field);
                for (unsigned int d = 0; d < 3; ++d)
                  field_of(rows[d], a, field) = (0.25F * cell.volume) * at_corner[d];
              }
          }
        for (unsigned int d = 0; d < 3; ++d)
          lanes.add(rows[d], sums[d]);
      });

      std::array<std::vector<float>, 3> means;
      for (unsigned int d = 0; d < 3; ++d)
        sums[d].unload(Rows::raw, means[d]);
      for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        {
          const Point normal = unit(wall_normals[vertex]);
          for (std::size_t i = problem.index(vertex); i < problem.index(vertex + 1); ++i)
            {
              Point slope = (1 / problem.mesh.vertex_volumes[vertex]) *
                            Point{{means[0][i], means[1][i], means[2][i]}};
              // The velocity does not change along a wall.
              if (i < problem.index(vertex, 3) && norm(normal) > 0)
                slope = dot(slope, normal) * normal;
              for (unsigned int d = 0; d < 3; ++d)
                means[d][i] = slope[d];
            }
        }
      for (unsigned int d = 0; d < 3; ++d)
        slopes[d].load(means[d], {});
    }

    void
    Reconstruction::centre_on_wall()
    {
      const DistributedMesh &mesh = problem.mesh;
      std::vector<double> areas(mesh.n_owned());
      for (const FaceTriangle &triangle : mesh.triangles)
        for (const unsigned int vertex : triangle.vertices)
          if (model.roles[triangle.face] == FaceRole::wall && vertex < mesh.n_owned())
            areas[vertex] += norm(mesh.area_vector(triangle));

      const auto excess = [&](const unsigned int a, const unsigned int b,
                              const unsigned int component, const unsigned int n) {
        double sum = 0;
        for (unsigned int d = 0; d < 3; ++d)
          sum += (slopes[d](a, component, n) - slopes[d](b, component, n)) *
                 (mesh.vertices[b][d] - mesh.vertices[a][d]) / 8;
        return sum;
      };
      for (const FaceTriangle &triangle : mesh.triangles)
        if (model.roles[triangle.face] == FaceRole::wall)
          {
            const auto [a, b, c] = triangle.vertices;
            const double area = norm(mesh.area_vector(triangle));
            for (unsigned int component = 0; component < 3; ++component)
              for (unsigned int n = 0; n < problem.n_points; ++n)
                {
                  const double mean =
                    (excess(a, b, component, n) + excess(b, c, component, n) +
                     excess(c, a, component, n)) /
                    3;
                  for (const unsigned int vertex : triangle.vertices)
                    if (vertex < mesh.n_owned() && at_boundary(vertex, 3, 0) == 0)
                      boundary_data[problem.index(vertex, component) + n] -=
                        area / areas[vertex] * mean;
                }
          }
      at_boundary.load(boundary_data, {});
    }

    template <Rheology rheology>
    void
    integrate_defect(const Problem &problem,
                     const Reconstruction &field,
                     PackedFields<float> &sums)
    {
      const FormConstants<float> constants = problem.constants.as<float>();
      const auto viscosity_for = [&]([[maybe_unused]] const auto &velocity_gradient) {
        if constexpr (rheology == Rheology::newtonian)
          return constants.viscosity;
        else
          return viscosity_at(*problem.fluid.viscosity,
                              shear_rate_squared(velocity_gradient));
      };
      const auto unstabilised_form = [&](const auto &point) {
        return weak_form<rheology>(
          point, viscosity_for(point.velocity_gradient),
          [](const auto &residual) { return std::decay_t<decltype(residual)>{}; },
          constants);
      };
      cell_loop(problem.mesh, field.values, [&](const auto &cell, const auto &lanes) {
        const auto linear = lanes.read(field.values);
        const auto viscosity = viscosity_for(gradient(cell, linear.velocity));
        const auto discrete =
          integrate_cell<rheology>(cell, linear, linear.velocity, viscosity, constants);

        auto rows = integrate_galerkin(cell, linear, lanes.read(field.at_boundary),
                                       field.in_cell(cell, lanes), constants.density,
                                       unstabilised_form);
        for (unsigned int a = 0; a < 4; ++a)
          for (unsigned int i = 0; i < PackedFields<float>::n_fields; ++i)
            field_of(rows, a, i) -= field_of(discrete, a, i);
        lanes.add(rows, sums);
      });
    }
  } // namespace

  std::vector<float>
  mesh_defect(const FlowModel &model,
              const Problem &problem,
              const std::vector<double> &state,
              const TrueWall wall)
  {
    Reconstruction field(model, problem, state);
    if (wall == TrueWall::among_triangles)
      field.centre_on_wall();
    PackedFields<float> sums(problem, problem.time.frequency());
    if (problem.rheology() == Rheology::newtonian)
      integrate_defect<Rheology::newtonian>(problem, field, sums);
    else
      integrate_defect<Rheology::variable>(problem, field, sums);
    std::vector<float> rows;
    sums.unload(Rows::raw, rows);
    std::fill(rows.begin() + problem.outlet_index(0), rows.end(), 0);
    return rows;
  }
} // namespace hb_ns
