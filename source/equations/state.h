#pragma once

#include "problem.h"

#include <hb_ns/quantities/face_samples.h>
#include <hb_ns/spectral/periodic_field.h>

/// @file Between a Problem's unknowns and a PeriodicField at the owned vertices.
namespace hb_ns
{
  /// What makes the pressure absolute, at each instant.
  std::vector<double>
  pressure_offsets(const Discretization &space, const std::vector<double> &state);

  /// By face, on every rank; none for a rigid wall. Pressures are relative to the level.
  std::vector<FaceSamples>
  face_samples(const FlowModel &model,
               const Layout &layout,
               const std::vector<double> &state);

  /// The harmonics of values by owned vertex, component and instant.
  PeriodicField
  as_harmonics(const Problem &problem,
               const std::vector<double> &values,
               unsigned int n_components);

  /// Velocity and absolute pressure. Without an outlet, the pressure's mean is set to
  /// zero.
  PeriodicField
  flow_of(const Problem &problem, const std::vector<double> &state);

  /// The forces that hold the prescribed velocities.
  PeriodicField
  reactions_of(const Problem &problem, const std::vector<double> &state);

  /// Sets the free unknowns from a flow with any number of harmonics.
  void
  set_flow(const Problem &problem, const PeriodicField &flow, std::vector<double> &state);

  /// The root mean square of the speed over volume and period.
  double
  mean_speed(const Problem &problem, const std::vector<double> &state);

  /// Whether the flows through all caps are slow enough to repeat.
  bool
  is_laminar(const FlowModel &model, const std::vector<FaceSamples> &faces);
} // namespace hb_ns
