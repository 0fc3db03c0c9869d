#include "equations/state.h"
#include "solvers/methods.h"
#include "truncation.h"

namespace hb_ns
{
  Balanced
  solve_harmonic_balance(FlowModel &model,
                         const unsigned int n_time_points,
                         const PeriodicField &guess,
                         const SolverSettings &settings,
                         Progress &progress,
                         const Watch &watch)
  {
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
    if (guess.n_harmonics > 0)
      set_flow(problem, guess, start.guess.emplace(start.boundary_state));
    scope.reset();

    const Method method =
      settings.method == Method::jacobi ? Method::jacobi : Method::multigrid;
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
    VelocitySpectrum spectrum = velocity_spectrum(problem, state);
    if (solution.convergence.converged)
      {
        const BalanceErrors errors = estimate_errors(model, problem, state, spectrum);
        solution.estimated_errors = errors.all;
        solution.truncation_errors = errors.truncation;
        solution.truncation_error = velocity_truncation(model, spectrum, n_time_points);
      }
    return {std::move(solution), std::move(spectrum)};
  }
} // namespace hb_ns
