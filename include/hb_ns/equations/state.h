#pragma once

#include <hb_ns/equations/problem.h>
#include <hb_ns/spectral/periodic_field.h>

/// @file Between a Problem's distributed unknowns and a whole PeriodicField on the first
/// rank.
namespace hb_ns
{
  /// What makes the pressure absolute, at each instant.
  std::vector<double>
  pressure_offsets(const Problem &problem, const std::vector<double> &state);

  /// Velocity and absolute pressure. Without an outlet, the pressure's mean is set to
  /// zero.
  PeriodicField
  gather_flow(const Problem &problem, const std::vector<double> &state);

  /// The forces that hold the prescribed velocities.
  PeriodicField
  gather_reactions(const Problem &problem, const std::vector<double> &state);

  /// Sets the free unknowns from a flow with any number of harmonics.
  void
  scatter_flow(const Problem &problem,
               const PeriodicField &flow,
               std::vector<double> &state);

  /// The root mean square of the speed over volume and period.
  double
  mean_speed(const Problem &problem, const std::vector<double> &state);
} // namespace hb_ns
