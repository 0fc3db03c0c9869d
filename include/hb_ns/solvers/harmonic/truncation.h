#pragma once

#include <hb_ns/equations/flow_model.h>
#include <hb_ns/solvers/solution.h>

/// @file How far harmonic balance is from a march with very short steps. Every function
/// is collective.
namespace hb_ns
{
  /// Each harmonic's mean square of the velocity, over the volume.
  std::vector<double>
  velocity_spectrum(const Problem &problem, const std::vector<double> &state);

  /// The velocity's error from having only `n_points`, which are at least the spectrum's.
  double
  velocity_truncation(const FlowModel &model,
                      const std::vector<double> &spectrum,
                      unsigned int n_points);

  Errors
  estimate_errors(const FlowModel &model,
                  const Problem &problem,
                  const std::vector<double> &state,
                  const std::vector<double> &spectrum);
} // namespace hb_ns
