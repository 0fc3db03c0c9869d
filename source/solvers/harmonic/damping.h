#pragma once

#include "equations/problem.h"

namespace hb_ns
{
  /**
   * The pseudo-time term that keeps a Newton step where its linearisation holds. One part
   * is a step of so many cells everywhere, which fades as the solve goes on. The other
   * follows the residual at each vertex and instant: a jet leaves a few hundred vertices
   * far from their goal at its peak, and a step that is short enough for these would hold
   * back all others, and follow the jet's instability in place of removing it.
   */
  class Damping
  {
  public:
    static constexpr double usual_cfl_number = 30;

    Damping(const Problem &problem, double cfl_number);

    /// What is added to the momentum's diagonal, by owned vertex and instant. `rows` is
    /// the weighted residual at `state`.
    std::vector<float>
    masses(const std::vector<double> &state, const std::vector<float> &rows);

    /// After a step that left this share of the residual through its nonlinearity.
    void
    adapt(double nonlinearity);

    /// After a step of which no part was sound.
    void
    tighten_locally();

    /// After a linear solve that stalled.
    void
    tighten_everywhere();

    /// Whether steps have become too short to lead anywhere.
    bool
    is_exhausted() const;

    /// The one CFL number that has as much mass as the last masses().
    double
    mean_cfl_number() const
    {
      return last_mean_cfl_number;
    }

  private:
    const Problem &problem;
    double cfl_number;
    /// Alone, a force would change the velocity by the speed over this.
    double local_strength;
    double last_mean_cfl_number;
  };
} // namespace hb_ns
