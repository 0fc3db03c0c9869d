#pragma once

#include "equations/flow_model.h"
#include "equations/problem.h"
#include "progress.h"
#include "settings.h"
#include "solvers/harmonic/truncation.h"

/// @file The ways to a periodic flow. Fields, those of a Solution too, are at the owned
/// vertices.
namespace hb_ns
{
  /// Looks at Newton's state and its relative residual before a step, and returns whether
  /// to give up.
  using Watch = std::function<bool(const Problem &, const std::vector<double> &, double)>;

  /// Where a harmonic-balance method begins.
  struct Start
  {
    /// The state that holds only the boundary data.
    std::vector<double> boundary_state;
    /// A better guess, if there is one.
    std::optional<std::vector<double>> guess;
    Watch watch;
    /// If there is a network: lets it answer a state, which changes the problem's
    /// boundary data.
    std::function<void(std::vector<double> &state)> exchange = {};
    /// If a solve may end above the tolerance: takes the state after a step, its
    /// residual, and whether the step was free to change the whole flow.
    std::function<bool(const std::vector<double> &, double, bool)> has_settled = {};
  };

  /// Above this relative residual, a state has nothing to tell a network.
  inline constexpr double largest_residual_to_exchange = 0.1;

  /// Method = multigrid. Returns the last state; `progress` tells whether it converged.
  std::vector<double>
  solve_with_newton(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress);

  /// The same for a side problem, of which the log and the checkpoints are to know
  /// nothing.
  std::pair<std::vector<double>, Convergence>
  solve_quietly(const Problem &problem, Start start, const SolverSettings &settings);

  /// Method = jacobi, likewise.
  std::vector<double>
  solve_with_jacobi(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress);

  struct Balanced
  {
    Solution solution;
    Truncation truncation;
  };

  /// Either of them on N time points, from `guess` unless that is empty. A solution that
  /// has converged has its errors estimated.
  Balanced
  solve_harmonic_balance(FlowModel &model,
                         unsigned int n_time_points,
                         const PeriodicField &guess,
                         const SolverSettings &settings,
                         Progress &progress,
                         const Watch &watch = {});

  /// The N of the Fourier series in which time stepping reports a cycle; the most, if its
  /// steps are not yet known.
  unsigned int
  stored_time_points(std::optional<unsigned int> steps_per_cycle);

  /// Method = time stepping, from rest, from a flow at t = 0, or from a saved step.
  Solution
  step_in_time(FlowModel &model,
               const SavedState &start,
               const SolverSettings &settings,
               Progress &progress);
} // namespace hb_ns
