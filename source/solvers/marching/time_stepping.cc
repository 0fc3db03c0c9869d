#include <hb_ns/equations/state.h>
#include <hb_ns/solvers/marching/cycle_record.h>
#include <hb_ns/solvers/marching/time_stepper.h>
#include <hb_ns/solvers/methods.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    constexpr unsigned int most_automatic_cycles = 50;
    constexpr double seconds_between_reports = 5;

    class Cycles
    {
    public:
      Cycles(const FlowModel &model,
             const PeriodicField &guess,
             const SolverSettings &settings,
             Progress &progress)
        : record(model,
                 settings.steps_per_cycle,
                 (stored_time_points(settings.steps_per_cycle) + 1) / 2)
        , settings(settings)
        , progress(progress)
        , stepper(model, guess, settings, progress.timer)
        , is_restart(mpi::any(model.mesh.communicator(), !guess.coefficients.empty()))
        , start_seconds(progress.timer.seconds())
        , reported_seconds(start_seconds)
      {
        if (is_restart)
          record.set_previous(guess);
      }

      void
      run()
      {
        Convergence &convergence = progress.convergence;
        for (unsigned int cycle = 0;
             cycle < settings.n_cycles.value_or(most_automatic_cycles); ++cycle)
          {
            const unsigned int earlier_iterations = convergence.linear_iterations;
            const bool completed = run_cycle(cycle);
            const double change = record.close();
            if (!completed)
              return;
            convergence.history.push_back(
              {change, convergence.linear_iterations - earlier_iterations,
               progress.timer.seconds()});
            progress.log.print(fmt::format(
              "  cycle {:2}   change from {} {:.2e}   {} linear iterations   {:.1f} s",
              cycle + 1,
              cycle > 0    ? "the cycle before"
              : is_restart ? "the restart"
                           : "rest",
              change, convergence.history.back().linear_iterations,
              progress.timer.seconds()));
            if (!settings.n_cycles && change <= settings.periodicity_tolerance)
              break;
          }
        judge_periodicity();
      }

      CycleRecord record;

    private:
      /// After a step that fails, the rest of the cycle repeats its state.
      bool
      run_cycle(const unsigned int cycle)
      {
        Convergence &convergence = progress.convergence;
        convergence.residual = 0;
        bool failed = false;
        for (unsigned int step = 1; step <= settings.steps_per_cycle; ++step)
          {
            if (!failed)
              {
                // Only whole cycles can be saved.
                if (cycle > 0 || is_restart)
                  progress.save_if_due();
                const TimeStepper::Outcome outcome = stepper.advance();
                convergence.residual = std::max(convergence.residual, outcome.residual);
                convergence.newton_steps += outcome.newton_steps;
                convergence.linear_iterations += outcome.linear_iterations;
                failed = !(outcome.residual <= settings.tolerance);
                if (failed)
                  progress.log.warn(
                    fmt::format("Step {} of cycle {} stopped at a residual of {:.2e}. "
                                "Raise Time/Steps per cycle or Solver/Maximum steps.",
                                step, cycle + 1, outcome.residual));
                report(cycle, step);
              }
            record.add(step % settings.steps_per_cycle, stepper.state(),
                       stepper.pressure_level());
          }
        return !failed;
      }

      void
      report(const unsigned int cycle, const unsigned int step)
      {
        const double now = progress.timer.seconds();
        if (now < reported_seconds + seconds_between_reports)
          return;
        reported_seconds = now;
        const double n_done =
          static_cast<double>(cycle) * settings.steps_per_cycle + step;
        const double n_wanted =
          static_cast<double>(settings.n_cycles.value_or(cycle + 1)) *
          settings.steps_per_cycle;
        progress.log.print(
          fmt::format("    step {} of {} in cycle {}   {:.1f} s, about {:.0f} s left{}",
                      step, settings.steps_per_cycle, cycle + 1, now,
                      (now - start_seconds) * (n_wanted / n_done - 1),
                      settings.n_cycles ? "" : " in this cycle"));
      }

      void
      judge_periodicity()
      {
        const std::vector<StepRecord> &cycles = progress.convergence.history;
        const double change = cycles.back().residual;
        const bool is_periodic = change <= settings.periodicity_tolerance;
        progress.convergence.converged = is_periodic || settings.n_cycles;
        if (!is_periodic)
          progress.log.warn(
            fmt::format("The last cycle differs from what came before by {:.2g} %, so "
                        "the flow is not yet periodic. Raise Time/Cycles.",
                        100 * change));
        if (is_restart && (is_periodic || cycles.size() > 2))
          progress.log.print(
            is_periodic || change < cycles[cycles.size() - 2].residual
              ? "The change from cycle to cycle dies away: the periodic flow is stable."
              : "The change from cycle to cycle does not die away: the periodic flow may "
                "be unstable.");
      }

      const SolverSettings &settings;
      Progress &progress;
      TimeStepper stepper;
      const bool is_restart;
      const double start_seconds;
      double reported_seconds;
    };
  } // namespace

  unsigned int
  stored_time_points(const unsigned int steps_per_cycle)
  {
    // Beyond this, even a waveform with kinks has about a thousandth of its size left.
    constexpr unsigned int most_points = 95;
    return std::min(most_points, (steps_per_cycle - 1) | 1);
  }

  Solution
  step_in_time(const FlowModel &model,
               const PeriodicField &guess,
               const SolverSettings &settings,
               Progress &progress)
  {
    Solution solution;
    {
      Cycles cycles(model, guess, settings, progress);
      progress.protect([&] { return cycles.record.gather_flow(); },
                       [&] { cycles.run(); });
      solution.flow = cycles.record.gather_flow();
      solution.face_samples = cycles.record.face_samples();
    }
    solution.method = settings.method_name;
    solution.n_time_points = stored_time_points(settings.steps_per_cycle);
    solution.convergence = progress.convergence;

    // The last cycle's series has a time derivative, so it has a residual at the walls
    // too.
    const Timer::Scope scope(progress.timer, "Gather the solution");
    auto [problem, state] = model.discretize(solution.n_time_points);
    problem.differentiate_tests = false;
    scatter_flow(problem, solution.flow, state);
    solution.reaction = gather_reactions(problem, state);
    if (problem.outlets.empty())
      {
        solution.flow = gather_flow(problem, state);
        solution.face_samples.clear();
      }
    return solution;
  }
} // namespace hb_ns
