#pragma once

#include <hb_ns/equations/flow_model.h>
#include <hb_ns/solvers/progress.h>
#include <hb_ns/solvers/settings.h>

/// @file The ways to a periodic flow. Fields are whole, and on the first rank only.
namespace hb_ns
{
  /// Where a harmonic-balance method begins.
  struct Start
  {
    /// The state that holds only the boundary data.
    std::vector<double> boundary_state;
    /// A better guess, if there is one.
    std::optional<std::vector<double>> guess;
  };

  /// Method = multigrid. Returns the last state; `progress` tells whether it converged.
  std::vector<double>
  solve_with_newton(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress);

  /// Method = jacobi, likewise.
  std::vector<double>
  solve_with_jacobi(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress);

  /// Either of them on N time points, from `guess` unless that is empty.
  Solution
  solve_harmonic_balance(const FlowModel &model,
                         unsigned int n_time_points,
                         const PeriodicField &guess,
                         const SolverSettings &settings,
                         Progress &progress);

  /// The N of the Fourier series in which time stepping reports its last cycle.
  unsigned int
  stored_time_points(unsigned int steps_per_cycle);

  /// Method = time stepping, from rest or from `guess` at t = 0.
  Solution
  step_in_time(const FlowModel &model,
               const PeriodicField &guess,
               const SolverSettings &settings,
               Progress &progress);
} // namespace hb_ns
