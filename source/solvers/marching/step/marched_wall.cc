#include "marched_wall.h"

#include "base/simd/vectorized.h"

#include <numeric>

namespace hb_ns::marching
{
  void
  transfer_tensions(Archive &archive,
                    const std::string &name,
                    const Discretization &space,
                    std::vector<Point> &tensions)
  {
    std::vector<unsigned int> numbers;
    std::vector<double> values;
    for (std::size_t node = 0; node < tensions.size(); ++node)
      {
        numbers.push_back(space.mesh.mesh_numbers[space.wall->nodes[node].vertex]);
        values.insert(values.end(), tensions[node].entries.begin(),
                      tensions[node].entries.end());
      }
    archive.spread(name, values, numbers);
    for (std::size_t i = 0; i < values.size(); ++i)
      tensions.at(i / 3)[i % 3] = values[i];
  }

  void
  MarchedWallTerm::begin_step(const Discretization &space,
                              const std::deque<Past> &past,
                              const std::vector<double> &weights)
  {
    AssertDimension(weights.size(), past.size());
    const std::vector<Membrane::Node> &nodes = space.wall->nodes;
    rate = std::accumulate(weights.begin(), weights.end(), 0.);
    kept_tensions.assign(nodes.size(), {});
    kept_accelerations.assign(nodes.size(), {});
    for (std::size_t i = 0; i < weights.size(); ++i)
      {
        const FieldView earlier(space, past[i].state.data());
        for (std::size_t row = 0; row < nodes.size(); ++row)
          {
            kept_tensions[row] += (weights[i] / rate) * past[i].tensions[row];
            kept_accelerations[row] -=
              weights[i] * earlier.velocity(nodes[row].vertex, 0);
          }
      }
  }

  void
  MarchedWallTerm::add_residual(const Discretization &space,
                                const TermValues &state,
                                RowView &rows) const
  {
    // The step's own part is linear.
    add_tangent(space, state.field, state, Advection::is_left_out, rows);
    for (std::size_t row = 0; row < kept_tensions.size(); ++row)
      {
        const Membrane::Node &node = space.wall->nodes[row];
        rows.add_force(node.vertex, 0,
                       node.force(kept_tensions[row], Point{}, kept_accelerations[row]) -
                         space.pressure_level[0] * node.normal);
      }
  }

  void
  MarchedWallTerm::add_tangent(const Discretization &space,
                               const FieldView & /*state*/,
                               const TermValues &change,
                               Advection /*advection*/,
                               RowView &rows) const
  {
    const Membrane &wall = *space.wall;
    vectorized([&] {
      for (unsigned int row = 0; row < wall.nodes.size(); ++row)
        {
          const Membrane::Node &node = wall.nodes[row];
          const Point velocity = change.field.velocity(node.vertex, 0);
          rows.add_force(
            node.vertex, 0,
            node.force((1 / rate) * wall.stiffness_times(row, change.field, 0), velocity,
                       rate * velocity));
        }
    });
  }

  std::vector<Point>
  MarchedWallTerm::tensions(const Discretization &space, std::vector<double> state) const
  {
    state.resize(space.index(space.mesh.vertices.size()));
    space.mesh.halo.update(state.data(), space.index(1));
    const FieldView field(space, state.data());
    std::vector<Point> values = kept_tensions;
    for (unsigned int row = 0; row < values.size(); ++row)
      values[row] += (1 / rate) * space.wall->stiffness_times(row, field, 0);
    return values;
  }
} // namespace hb_ns::marching
