#pragma once

#include "equations/discretization.h"
#include "solvers/marching/archive.h"

#include <deque>

namespace hb_ns::marching
{
  /// A state that a step starts from.
  struct Past
  {
    double time;
    /// Velocity and absolute pressure, laid out as by the Layout.
    std::vector<double> state;
    /**
     * K d, by the membrane's nodes. Marching this force, and not the displacement, lets
     * the wall start in balance with the pressure, where it would otherwise have to
     * inflate.
     */
    std::vector<Point> tensions = {};
  };

  /// The Membrane in a time step.
  class MarchedWallTerm : public BoundaryTerm
  {
  public:
    /// Turns to a step whose d/dt is the sum of `weights` times the differences from the
    /// past.
    void
    begin_step(const Discretization &space,
               const std::deque<Past> &past,
               const std::vector<double> &weights);

    void
    add_residual(const Discretization &space,
                 const TermValues &state,
                 RowView &rows) const override;

    void
    add_tangent(const Discretization &space,
                const FieldView &state,
                const TermValues &change,
                Advection advection,
                RowView &rows) const override;

    bool
    is_part_of_wall() const override
    {
      return true;
    }

    /// Those of a Past, if the step ends at `state`.
    std::vector<Point>
    tensions(const Discretization &space, std::vector<double> state) const;

  private:
    double rate = 0;
    /// What the past alone would leave, by node.
    std::vector<Point> kept_tensions;
    std::vector<Point> kept_accelerations;
  };

  void
  transfer_tensions(Archive &archive,
                    const std::string &name,
                    const Discretization &space,
                    std::vector<Point> &tensions);

  /// Adds the tensions that bear a `pressure(vertex)`.
  template <typename Pressure>
  void
  add_tensions(const Discretization &space, const Pressure &pressure, Past &past)
  {
    past.tensions.resize(space.wall ? space.wall->nodes.size() : 0);
    for (std::size_t node = 0; node < past.tensions.size(); ++node)
      past.tensions[node] +=
        pressure(space.wall->nodes[node].vertex) * space.wall->nodes[node].normal;
  }
} // namespace hb_ns::marching
