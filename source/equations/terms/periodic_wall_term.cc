#include "periodic_wall_term.h"

#include "base/simd/vectorized.h"
#include "equations/discretization.h"

namespace hb_ns
{
  void
  PeriodicWallTerm::add(const Discretization &space,
                        const FieldView &field,
                        const std::vector<double> &level,
                        RowView &rows) const
  {
    const Membrane &wall = *space.wall;
    const std::size_t n_points = space.n_points;
    AssertDimension(integral.size, n_points);
    // By component and instant.
    std::vector<double> stretching(3 * n_points), tension(3 * n_points),
      velocity(3 * n_points), acceleration(3 * n_points);
    std::vector<Point> forces(n_points);
    const auto at = [&](const std::vector<double> &values, const std::size_t n) {
      return Point{{values[n], values[n_points + n], values[2 * n_points + n]}};
    };
    vectorized([&] {
      for (unsigned int row = 0; row < wall.nodes.size(); ++row)
        {
          const Membrane::Node &node = wall.nodes[row];
          for (unsigned int n = 0; n < n_points; ++n)
            {
              const Point rate = wall.stiffness_times(row, field, n);
              for (unsigned int d = 0; d < 3; ++d)
                {
                  stretching[d * n_points + n] = rate[d];
                  velocity[d * n_points + n] = field(node.vertex, d, n);
                }
            }
          for (std::size_t first = 0; first < 3 * n_points; first += n_points)
            {
              integral.multiply(&stretching[first], &tension[first]);
              derivative.multiply(&velocity[first], &acceleration[first]);
            }
          for (unsigned int n = 0; n < n_points; ++n)
            forces[n] = node.force(at(tension, n), at(velocity, n), at(acceleration, n)) -
                        level[n] * node.normal;
          rows.add_oscillating_force(node.vertex, forces.data());
        }
    });
  }

  void
  PeriodicWallTerm::add_residual(const Discretization &space,
                                 const TermValues &state,
                                 RowView &rows) const
  {
    // The fluid's rows have only the pressure above the level.
    add(space, state.field, space.pressure_level, rows);
  }

  void
  PeriodicWallTerm::add_tangent(const Discretization &space,
                                const FieldView & /*state*/,
                                const TermValues &change,
                                Advection /*advection*/,
                                RowView &rows) const
  {
    add(space, change.field, std::vector<double>(space.n_points), rows);
  }
} // namespace hb_ns
