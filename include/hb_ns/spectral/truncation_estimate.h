#pragma once

#include <vector>

namespace hb_ns
{
  /**
   * Estimates the relative velocity error that comes from the harmonics left out, from
   * the shares of the energy in those that were kept and from what the boundary data
   * lost.
   */
  double
  estimate_truncation_error(const std::vector<double> &energy_shares,
                            double data_truncation_error);
} // namespace hb_ns
