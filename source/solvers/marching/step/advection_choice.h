#pragma once

#include "solvers/marching/archive.h"

namespace hb_ns::marching
{
  /**
   * Whether a step's advecting velocity is extrapolated, or that of the step before. In a
   * jet that crosses many cells in a step, extrapolation magnifies its own errors, and
   * only thousands of steps would calm it. Lagging is stable and of first order. It would
   * calm real turbulence too, so a fast flow never gets it.
   */
  class AdvectionChoice
  {
  public:
    /// After a step: the velocity's norm, its change, and by how much the prediction
    /// missed it.
    void
    judge_step(double size, double change, double miss);

    void
    note_failed_step();

    bool
    wants_to_lag() const
    {
      return has_failed && !is_fast;
    }

    void
    transfer(Archive &archive);

    /// Whether the flow has ever been too fast to be laminar.
    bool is_fast = false;

  private:
    /// In a row.
    unsigned int n_bad_steps = 0;
    bool has_failed = false;
  };
} // namespace hb_ns::marching
