#pragma once

#include "equations/flow_model.h"
#include "equations/problem.h"

#include <hb_ns/solvers/solution.h>

/// @file How far harmonic balance is from a march with very short steps. Every function
/// is collective.
namespace hb_ns
{
  /**
   * Each harmonic's mean square of the velocity, over the volume. The volume is split by
   * how flat the spectrum is, since a jet's flat one would vanish in the sum.
   */
  struct VelocitySpectrum
  {
    std::vector<std::vector<double>> by_region;

    unsigned int
    n_harmonics() const
    {
      return by_region[0].size();
    }
  };

  VelocitySpectrum
  velocity_spectrum(const Problem &problem, const std::vector<double> &state);

  /// The velocity's error from having only `n_points`, which are at least the spectrum's.
  double
  velocity_truncation(const FlowModel &model,
                      const VelocitySpectrum &spectrum,
                      unsigned int n_points);

  struct BalanceErrors
  {
    Errors all;
    /// The part that more time points would remove.
    Errors truncation;
  };

  BalanceErrors
  estimate_errors(const FlowModel &model,
                  const Problem &problem,
                  const std::vector<double> &state,
                  const VelocitySpectrum &spectrum);
} // namespace hb_ns
