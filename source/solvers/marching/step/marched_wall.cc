#include "marched_wall.h"

#include <numeric>

namespace hb_ns::marching
{
  namespace
  {
    Point
    vertex_velocity(const std::vector<double> &state, const std::size_t vertex)
    {
      return {{state[4 * vertex], state[4 * vertex + 1], state[4 * vertex + 2]}};
    }
  } // namespace

  void
  transfer_tensions(Archive &archive,
                    const std::string &name,
                    const Problem &problem,
                    std::vector<Point> &tensions)
  {
    std::vector<unsigned int> numbers;
    std::vector<double> values;
    for (std::size_t node = 0; node < tensions.size(); ++node)
      {
        numbers.push_back(problem.mesh.mesh_numbers[problem.wall->nodes[node].vertex]);
        values.insert(values.end(), tensions[node].entries.begin(),
                      tensions[node].entries.end());
      }
    archive.spread(name, values, numbers);
    for (std::size_t i = 0; i < values.size(); ++i)
      tensions.at(i / 3)[i % 3] = values[i];
  }

  WallStep::WallStep(const Problem &problem,
                     const std::deque<Past> &past,
                     const std::vector<double> &weights)
    : problem(problem)
    , rate(std::accumulate(weights.begin(), weights.end(), 0.))
    , kept_tensions(past[0].tensions.size())
    , inertia(kept_tensions.size())
  {
    for (std::size_t i = 0; i < weights.size(); ++i)
      for (std::size_t node = 0; node < inertia.size(); ++node)
        {
          const Membrane::Node &at = problem.wall->nodes[node];
          kept_tensions[node] += (weights[i] / rate) * past[i].tensions[node];
          inertia[node] +=
            (weights[i] * at.mass) * vertex_velocity(past[i].state, at.vertex);
        }
  }

  std::vector<Point>
  WallStep::velocities(const std::vector<double> &state) const
  {
    if (!problem.wall)
      return {};
    std::vector<Point> values(problem.mesh.vertices.size());
    for (const Membrane::Node &node : problem.wall->nodes)
      values[node.vertex] = vertex_velocity(state, node.vertex);
    problem.mesh.halo.update(values.data());
    return values;
  }

  std::vector<Point>
  WallStep::forces(const std::vector<double> &state, const double level) const
  {
    const std::vector<Point> u = velocities(state);
    std::vector<Point> values = kept_tensions;
    for (std::size_t node = 0; node < values.size(); ++node)
      values[node] +=
        problem.wall->impedance_times(
          node, rate, [&](const unsigned int vertex) { return u[vertex]; }) -
        inertia[node] - level * problem.wall->nodes[node].normal;
    return values;
  }

  std::vector<Point>
  WallStep::tensions(const std::vector<double> &state) const
  {
    const std::vector<Point> u = velocities(state);
    std::vector<Point> values = kept_tensions;
    for (std::size_t node = 0; node < values.size(); ++node)
      values[node] +=
        (1 / rate) * problem.wall->stiffness_times(
                       node, [&](const unsigned int vertex) { return u[vertex]; });
    return values;
  }
} // namespace hb_ns::marching
