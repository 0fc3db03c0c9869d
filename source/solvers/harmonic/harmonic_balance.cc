#include "drift.h"
#include "equations/state.h"
#include "solvers/errors.h"
#include "solvers/methods.h"
#include "truncation.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// A solve has settled if it is this near its end, and its results move by no more
    /// than this share of the target.
    constexpr double most_settled_residual = 0.01;
    constexpr double settled_share = 0.15;

    /// Beyond this share of the data, or where walls or a network shape the pulse, the
    /// periodic Stokes flow is the better start.
    constexpr double most_pulsation = 0.6;

    /**
     * The steady flow for the data's means, roughly; or none. Most steps of a solve from
     * rest only move jets to their places, and on one instant they cost a tenth.
     */
    PeriodicField
    steady_start(const FlowModel &model, SolverSettings settings, Progress &progress)
    {
      if (model.wall || model.has_network ||
          !(model.truncation_error(1) < most_pulsation))
        return {};
      const Timer::Scope scope(progress.timer, "Start from the mean flow");
      settings.tolerance = 0.03;
      settings.given_maximum_steps = 20;
      auto [problem, boundary_state] = discretize(model, 1);
      const auto [state, convergence] =
        solve_quietly(problem, {std::move(boundary_state), {}, {}}, settings);
      progress.log.print(
        fmt::format("  A steady flow for the mean {} in {} steps",
                    convergence.converged ? "is the start, found" : "was not found",
                    convergence.newton_steps));
      return convergence.converged ? flow_of(problem, state) : PeriodicField();
    }
  } // namespace

  Balanced
  solve_harmonic_balance(FlowModel &model,
                         const unsigned int n_time_points,
                         const PeriodicField &guess,
                         const SolverSettings &settings,
                         Progress &progress,
                         const Watch &watch)
  {
    const Method method =
      settings.method == Method::jacobi ? Method::jacobi : Method::multigrid;
    PeriodicField own_guess = guess.n_harmonics == 0 && n_time_points > 1 &&
                                  method == Method::multigrid &&
                                  !settings.given_maximum_steps
                                ? steady_start(model, settings, progress)
                                : PeriodicField();

    std::optional<Timer::Scope> scope(std::in_place, progress.timer, "Set up equations");
    model.exchange(guess);
    auto discrete = discretize(model, n_time_points);
    Problem &problem = discrete.first;
    Start start{std::move(discrete.second), {}, watch};
    if (model.has_network)
      start.exchange = [&](std::vector<double> &state) {
        const Timer::Scope network_scope(progress.timer, "Network");
        for (const auto &term : problem.terms)
          term->respond(model, problem, state);
      };
    std::optional<Errors> unsettled;
    if (settings.may_settle)
      start.has_settled = [&, drift = Drift(model, problem)](
                            const std::vector<double> &state, const double residual,
                            const bool is_free) mutable {
        if (!is_free)
          drift.forget();
        drift.record(state);
        const std::optional<Errors> recent = drift.recent();

        if (recent && residual <= most_settled_residual &&
            worst_reported(*recent) <= settled_share * settings.target_error)
          unsettled = recent;
        return unsettled.has_value();
      };
    if (const PeriodicField &flow = guess.n_harmonics > 0 ? guess : own_guess;
        flow.n_harmonics > 0)
      set_flow(problem, flow, start.guess.emplace(start.boundary_state));
    own_guess = {};
    scope.reset();

    const auto solve = method == Method::jacobi ? solve_with_jacobi : solve_with_newton;
    const std::vector<double> state =
      solve(problem, std::move(start), settings, progress);

    scope.emplace(progress.timer, "Finish the solution");
    Solution solution{name_of(method),
                      n_time_points,
                      flow_of(problem, state),
                      reactions_of(problem, state),
                      {},
                      progress.convergence};
    Truncation truncation(model, problem, state);
    if (solution.convergence.converged)
      {
        const Errors missed = truncation.errors_with(n_time_points);
        solution.truncation_error = missed.velocity;
        const auto with_drift = [&](const Errors &errors) {
          return combine([](const double a, const double b) { return std::hypot(a, b); },
                         errors, unsettled.value_or(Errors()));
        };
        solution.truncation_errors = with_drift(missed);
        solution.estimated_errors = with_drift(truncation.all_errors());
        if (unsettled)
          progress.log.print(
            "  The results have settled, and count their last changes as errors: " +
            describe_reported(*unsettled));
      }
    return {std::move(solution), std::move(truncation)};
  }
} // namespace hb_ns
