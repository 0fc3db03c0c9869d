#pragma once

#include "equations/problem.h"
#include "solvers/marching/archive.h"

#include <deque>

namespace hb_ns::marching
{
  /// A state that a step starts from.
  struct Past
  {
    double time;
    /// Velocity and absolute pressure, laid out as by the problem.
    std::vector<double> state;
    /**
     * K d, by the membrane's nodes. Marching this force, and not the displacement, lets
     * the wall start in balance with the pressure, where it would otherwise have to
     * inflate.
     */
    std::vector<Point> tensions = {};
  };

  /// The elastic walls in one step, whose d/dt is the sum of `weights` times the
  /// differences from the past.
  class WallStep
  {
  public:
    WallStep(const Problem &problem,
             const std::deque<Past> &past,
             const std::vector<double> &weights);

    /// What the walls add to their momentum rows, at a state whose pressure is relative
    /// to `level`.
    std::vector<Point>
    forces(const std::vector<double> &state, double level) const;

    /// Those of a Past.
    std::vector<Point>
    tensions(const std::vector<double> &state) const;

  private:
    /// With the ghosts.
    std::vector<Point>
    velocities(const std::vector<double> &state) const;

    const Problem &problem;
    double rate;
    /// What the past alone would leave, by node.
    std::vector<Point> kept_tensions;
    std::vector<Point> inertia;
  };

  void
  transfer_tensions(Archive &archive,
                    const std::string &name,
                    const Problem &problem,
                    std::vector<Point> &tensions);

  /// Adds the tensions that bear a `pressure(vertex)`.
  template <typename Pressure>
  void
  add_tensions(const Problem &problem, const Pressure &pressure, Past &past)
  {
    past.tensions.resize(problem.wall ? problem.wall->nodes.size() : 0);
    for (std::size_t node = 0; node < past.tensions.size(); ++node)
      past.tensions[node] +=
        pressure(problem.wall->nodes[node].vertex) * problem.wall->nodes[node].normal;
  }
} // namespace hb_ns::marching
