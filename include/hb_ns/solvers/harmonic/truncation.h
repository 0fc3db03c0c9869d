#pragma once

#include <hb_ns/equations/flow_model.h>
#include <hb_ns/solvers/solution.h>

/// @file What the harmonics that a state leaves out would change.
namespace hb_ns
{
  /// Each harmonic's mean square of the velocity, over the volume.
  std::vector<double>
  velocity_spectrum(const Problem &problem, const std::vector<double> &state);

  /// The velocity's error with `n_points`, which are at least those of the spectrum.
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
