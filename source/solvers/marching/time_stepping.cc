#include "cycle_record.h"
#include "equations/state.h"
#include "schedule.h"
#include "solvers/errors.h"
#include "solvers/methods.h"

#include <fmt/core.h>

namespace hb_ns::marching
{
  namespace
  {
    constexpr double seconds_between_reports = 5;

    /// Runs the cycles that the Schedule asks for. It can be saved after any step.
    class March
    {
    public:
      March(FlowModel &model,
            const SavedState &start,
            const SolverSettings &settings,
            Progress &progress)
        : model(model)
        , guess(start.flow)
        , settings(settings)
        , progress(progress)
        , stepper(model, guess, settings, progress.timer)
        , record(model, stepper.space)
        , settling(model, record.fixed, stepper.state())
        , schedule(model, stepper, settings, settling, progress.log)
        , reported_seconds(progress.timer.seconds())
      {
        MPI_Comm communicator = model.mesh.communicator();
        schedule.tests_stability = mpi::any(
          communicator, settings.method == Method::time_stepping &&
                          !settings.starts_from_neighbour && guess.n_harmonics > 0 &&
                          start.method != name_of(Method::time_stepping));
        if (!mpi::any(communicator, !start.march.empty()))
          return;
        Archive archive = Archive::reading(communicator, start.march);
        transfer(archive);
        progress.log.print(fmt::format("  Going on after step {} of cycle {}", step,
                                       schedule.n_cycles + 1));
      }

      void
      run()
      {
        while (!schedule.is_done() && run_cycle())
          conclude_cycle();
      }

      MarchState
      inner_state()
      {
        MarchState state;
        Archive archive = Archive::writing(model.mesh.communicator(), state);
        transfer(archive);
        return state;
      }

      SavedState
      save()
      {
        return {best_flow(), name_of(Method::time_stepping), inner_state()};
      }

      Solution
      solution() const
      {
        Solution solution;
        solution.method = name_of(Method::time_stepping);
        solution.convergence = progress.convergence;
        if (settling.n_cycles > 0)
          {
            settling.result().set_fields(model, record.fixed, solution);
            schedule.judge(solution);
            return solution;
          }

        solution.flow = best_flow();
        solution.n_time_points = 2 * solution.flow.n_harmonics - 1;
        auto [problem, state] = discretize(model, solution.n_time_points);
        set_flow(problem, solution.flow, state);
        solution.reaction = reactions_of(problem, state);
        return solution;
      }

    private:
      /// The last whole cycle, or else the guess, or else the last step.
      PeriodicField
      best_flow() const
      {
        if (settling.n_cycles > 0)
          return settling.result().flow_field(model);
        if (guess.n_harmonics > 0)
          return guess;
        const std::vector<double> &state = stepper.state();
        return {model.period,
                4,
                1,
                {state.begin(), state.begin() + stepper.space.outlet_index(0)}};
      }

      bool
      run_cycle()
      {
        const unsigned int n_steps = schedule.n_steps;
        stepper.begin_cycle(n_steps);
        if (step == 0)
          {
            record.begin(n_steps);
            if (schedule.disturbance() > 0)
              stepper.disturb(schedule.disturbance());
            cycle = {};
          }
        while (step < n_steps)
          {
            const TimeStepper::Outcome outcome =
              stepper.advance(model.period * (step + 1) / n_steps);
            progress.convergence.newton_steps += outcome.n_solves;
            progress.convergence.linear_iterations += outcome.n_iterations;
            cycle.n_iterations += outcome.n_iterations;
            cycle.n_splits += outcome.n_splits;
            cycle.residual = std::max(cycle.residual, outcome.residual);
            if (!outcome.succeeded)
              {
                report_failure();
                return false;
              }
            {
              const Timer::Scope scope(progress.timer, "Record the cycle");
              record.add(++step % n_steps, stepper);
            }
            watch_speed();
            report_step();
            progress.save_if_due();
          }
        return true;
      }

      void
      conclude_cycle()
      {
        const Timer::Scope scope(progress.timer, "Compare the cycles");
        const unsigned int n_steps = std::exchange(step, 0);
        const bool is_check = schedule.has_result();
        CycleSeries series = record.end();
        const MarchedOutlets::Imbalance imbalance =
          stepper.end_cycle(series.face_samples(model));
        const double change =
          schedule.conclude(std::move(series), cycle.n_iterations, imbalance);
        const double seconds = progress.timer.seconds();
        if (!is_check)
          {
            progress.convergence.residual = cycle.residual;
            progress.convergence.history.push_back({change, cycle.n_iterations, seconds});
          }
        progress.log.print(fmt::format(
          "  cycle {:2}   {:4} steps{}{}   {:5} linear iterations   {:6.1f} s   {}",
          schedule.n_cycles, n_steps, stepper.lags_with(n_steps) ? " (lagged)" : "",
          cycle.n_splits > 0 ? fmt::format(" ({} split)", cycle.n_splits) : "",
          cycle.n_iterations, seconds,
          is_check ? "only a check of the result" : schedule.status()));
      }

      void
      watch_speed()
      {
        constexpr unsigned int steps_between_looks = 4;
        if (!stepper.advection.is_fast && step % steps_between_looks == 0)
          stepper.advection.is_fast =
            !is_laminar(model, face_samples(model, stepper.space, stepper.state()));
      }

      void
      report_step()
      {
        const double now = progress.timer.seconds();
        if (now < reported_seconds + seconds_between_reports &&
            (step > 1 || schedule.n_cycles > 0))
          return;
        reported_seconds = now;
        progress.log.print(fmt::format("    step {} of {} in cycle {}   {:.1f} s", step,
                                       schedule.n_steps, schedule.n_cycles + 1, now));
      }

      void
      report_failure() const
      {
        progress.log.warn(fmt::format(
          "Step {} of cycle {} failed, however far it was split. {} Check the units of "
          "the flows and pressures; "
          "or raise Solver/Tolerance or Solver/Maximum steps, if you have set them.",
          step + 1, schedule.n_cycles + 1,
          schedule.has_result()
            ? "The results stand, but the error of their steps is not known."
          : settling.n_cycles > 0 ? "The results are those of the last whole cycle."
          : guess.n_harmonics > 0
            ? "The results are those of the flow that the run started from."
            : "The results are those of the last step, as if it were steady."));
      }

      void
      transfer(Archive &archive)
      {
        archive.numbers("march", step, cycle.residual, cycle.n_iterations,
                        cycle.n_splits);
        stepper.transfer(archive);
        record.transfer(archive);
        settling.transfer(archive);
        schedule.transfer(archive);
      }

      const FlowModel &model;
      const PeriodicField &guess;
      const SolverSettings &settings;
      Progress &progress;
      TimeStepper stepper;
      CycleRecord record;
      Settling settling;
      Schedule schedule;
      /// The steps that this cycle has taken, and their sums.
      unsigned int step = 0;
      TimeStepper::Outcome cycle;
      double reported_seconds;
    };
  } // namespace
} // namespace hb_ns::marching

namespace hb_ns
{
  Solution
  step_in_time(FlowModel &model,
               const SavedState &start,
               const SolverSettings &settings,
               Progress &progress)
  {
    progress.log.print(
      settings.steps_per_cycle
        ? fmt::format("\nStepping in time, {} steps per cycle", *settings.steps_per_cycle)
        : "\nStepping in time, with as many steps as Time/Target error needs");
    progress.convergence.converged = false;
    progress.convergence.history.clear();

    std::optional<Timer::Scope> scope(std::in_place, progress.timer, "Set up equations");
    model.exchange(start.flow);
    marching::March march(model, start, settings, progress);
    scope.reset();
    progress.protect([&] { return march.save(); }, [&] { march.run(); });
    scope.emplace(progress.timer, "Finish the solution");
    Solution solution = march.solution();
    if (progress.ended_march)
      progress.ended_march = march.inner_state();
    // The last cycles may have been only a check of this result.
    model.exchange(solution.flow);
    return solution;
  }
} // namespace hb_ns
