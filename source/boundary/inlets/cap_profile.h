#pragma once

#include "discretization/patch.h"

namespace hb_ns
{
  /**
   * The fully developed oscillatory flow through a cap of any shape: the solution of
   * i (omega / nu) u - Laplace u = 1 with u = 0 at the `fixed` vertices. With omega = 0
   * it is the parabola's generalisation.
   */
  std::vector<Complex>
  developed_profile(const Patch &cap,
                    const std::vector<bool> &fixed,
                    double frequency_over_viscosity);
} // namespace hb_ns
