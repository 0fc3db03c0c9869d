#pragma once

#include <hb_ns/spectral/periodic_field.h>

#include <string>
#include <vector>

namespace hb_ns
{
  /// The place of the pressure after the three velocity components.
  inline constexpr unsigned int pressure_component = 3;

  /// One nonlinear step, or for time stepping one cycle.
  struct StepRecord
  {
    /// Relative to the reference residual; for a cycle, its change from the one before.
    double residual;
    unsigned int linear_iterations;
    double seconds;
  };

  struct Convergence
  {
    bool converged = false;
    double residual = 0;
    unsigned int newton_steps = 0;
    unsigned int linear_iterations = 0;
    std::vector<StepRecord> history;
  };

  /// A face's outward flow and mean pressure at equally spaced instants from t = 0.
  struct FaceSamples
  {
    std::vector<double> flow;
    std::vector<double> pressure;
  };

  /// A periodic flow on a whole Mesh, whichever method found it.
  struct Solution
  {
    std::string method;
    unsigned int n_time_points = 0;

    /// Velocity and pressure.
    PeriodicField flow;

    /**
     * The momentum residual at vertices with a prescribed velocity, zero elsewhere: the
     * integral of N_A (mu grad u - p I) n over walls and inlets, with n out of the fluid.
     * Where viscosity varies, the stress is the symmetric one.
     */
    PeriodicField reaction;

    /// Time stepping only: every step of the last cycle, not truncated, by face.
    std::vector<FaceSamples> face_samples;

    Convergence convergence;
  };
} // namespace hb_ns
