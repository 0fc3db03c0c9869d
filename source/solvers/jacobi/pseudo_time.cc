#include "aztec_gmres.h"
#include "equations/state.h"
#include "picard_system.h"
#include "solvers/methods.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The paper's values: generalised-alpha with no memory of high frequencies has c_1
    /// = 1.5.
    constexpr double c_1 = 1.5;
    constexpr double linear_tolerance = 0.03;

    /// A residual this far above the reference will not come back.
    constexpr double divergence_limit = 1e6;

    double
    pseudo_rate(const Problem &problem,
                const std::vector<double> &state,
                const double cfl_number)
    {
      const double speed =
        problem.inflow_speed > 0 ? problem.inflow_speed : mean_speed(problem, state);
      return c_1 * speed / (cfl_number * problem.mesh.mean_cell_size);
    }
  } // namespace

  std::vector<double>
  solve_with_jacobi(const Problem &problem,
                    Start start,
                    const SolverSettings &settings,
                    Progress &progress)
  {
    using Vector = std::vector<double>;
    jacobi::PicardSystem system(problem);
    Vector state = std::move(start.boundary_state);
    Vector rows;
    const double reference = system.residual(state, rows);
    const auto residual_at = [&](const Vector &at) {
      const Timer::Scope scope(progress.timer, "Residual");
      return reference == 0 ? 0 : system.residual(at, rows) / reference;
    };
    // These steps are many, so a network answers only when the residual has halved, and
    // at the end.
    double next_exchange = largest_residual_to_exchange;
    const auto relative_residual = [&](Vector &at) {
      const double own = residual_at(at);
      if (!start.exchange || !(own <= std::max(next_exchange, settings.tolerance)))
        return own;
      start.exchange(at);
      const double coupled = residual_at(at);
      next_exchange = coupled / 2;
      return coupled;
    };
    if (start.guess && reference > 0)
      state = std::move(*start.guess);
    double residual = relative_residual(state);
    const double goal = start.guess ? settings.goal_from(residual) : settings.tolerance;

    const auto march = [&] {
      for (unsigned int step = 0;
           residual > goal && step < settings.maximum_steps(Method::jacobi); ++step)
        {
          progress.save_if_due();
          const double rate =
            pseudo_rate(problem, state, settings.cfl_number.value_or(1));
          const auto tangent = [&](Vector &result, const Vector &argument) {
            const Timer::Scope scope(progress.timer, "Tangent P + C");
            system.vmult(result, argument, rate);
          };
          Vector next;
          const unsigned int iterations = jacobi::solve_with_aztec(
            problem.communicator(), tangent, system.point_jacobi(rate), rows,
            linear_tolerance, next);
          std::transform(state.begin(), state.end(), next.begin(), next.begin(),
                         std::minus<>());

          const double next_residual = relative_residual(next);
          if (!(next_residual < divergence_limit))
            return progress.log.warn("The iteration diverged. Try a smaller Solver/CFL "
                                     "number, or Method = multigrid.");
          state.swap(next);
          residual = next_residual;
          progress.record_step(residual, iterations, "");
        }
    };
    progress.protect(
      [&] {
        return SavedState{flow_of(problem, state), name_of(Method::jacobi)};
      },
      march);

    progress.convergence.residual = residual;
    progress.convergence.converged = residual <= settings.tolerance;
    return state;
  }
} // namespace hb_ns
