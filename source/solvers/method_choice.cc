#include "method_choice.h"

#include "errors.h"
#include "solvers/harmonic/truncation.h"
#include "work.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// How many times the usual work harmonic balance gets. On a mesh that resolves the
    /// jets, a march takes longer too; and a flow that has been found before is likely to
    /// be found again.
    double
    patience(const SolverSettings &settings)
    {
      return settings.has_balanced_before ? 8 : settings.judges_results ? 3 : 1;
    }

    unsigned int
    more_points_than(const unsigned int n_points)
    {
      return std::min(most_automatic_points, (3 * n_points / 2) | 1);
    }

    Attempt
    marching_attempt(const SolverSettings &settings, std::string reason)
    {
      return {Method::time_stepping, stored_time_points(settings.steps_per_cycle),
              std::move(reason)};
    }

    std::string
    description_of(const Attempt &attempt)
    {
      return attempt.method == Method::time_stepping
               ? "time stepping"
               : fmt::format("{} time points", attempt.n_points);
    }

    /// Only the first rank knows.
    bool
    has_undamped_wall(const FlowModel &model)
    {
      for (unsigned int face = 0;
           model.conditions != nullptr && face < model.roles.size(); ++face)
        for (const WallMaterial &material : model.conditions->wall_materials(face))
          if (material.support_damping == 0)
            return true;
      return false;
    }

    class Choice
    {
    public:
      Choice(FlowModel &model,
             SavedState start,
             const Outlook &outlook,
             const SolverSettings &settings,
             const MemoryBudget &memory,
             Progress &progress)
        : model(model)
        , start(std::move(start))
        , outlook(outlook)
        , settings(settings)
        , memory(memory)
        , progress(progress)
        , log(progress.log)
        , may_march(settings.method == Method::automatic)
        , marching_cost(patience(settings) *
                        marching_work(outlook.n_points, settings.target_error))
      {
      }

      Solution
      solve()
      {
        const Attempt first = first_attempt(outlook, settings, memory);
        reason = first.reason;
        const Attempt best = first_attempt(
          outlook, settings, {memory.size, std::numeric_limits<double>::infinity()});
        if (best.method != first.method || best.n_points != first.n_points)
          warn_of_memory(best, "The run starts with " + description_of(first));
        if (first.method != Method::time_stepping)
          {
            Solution balanced = balance_harmonics(first.method, first.n_points);
            if (reason.empty())
              return balanced;
            if (!fallback && balanced.convergence.residual < 1)
              start = {std::move(balanced.flow), balanced.method};
          }
        if (!reason.empty())
          log.print("\nGoing over to time stepping: " + reason + ".");
        if (first.method != Method::time_stepping)
          memory.announce(Method::time_stepping, marching_attempt(settings, "").n_points,
                          log);

        if (has_undamped_wall(model))
          log.print("The elastic wall has no Support damping. If it swings, that will "
                    "take many cycles and steps; tissue gives 1e3 to 1e4 dyn s/cm^3.");
        Solution marched = step_in_time(model, start, settings, progress);
        if (marched.convergence.converged || !fallback || settings.n_cycles)
          return marched;
        return fall_back("Time stepping did not converge");
      }

    private:
      /// Free memory varies from day to day, so whatever it decides is a warning.
      void
      warn_of_memory(const Attempt &wanted, const std::string &instead) const
      {
        log.warn(
          fmt::format("Free memory has changed the solve: {} would take about {:.0f} MB, "
                      "and {:.0f} MB are free. {} instead, and its numbers may differ.",
                      description_of(wanted),
                      estimate_memory(memory.size_with(wanted.method, wanted.n_points)),
                      memory.available, instead));
      }

      /// Takes a reason to step in time, which may be empty, unless that would not fit.
      void
      consider_marching(const std::string &why)
      {
        const Attempt march = marching_attempt(settings, why);
        if (!may_march || why.empty())
          return;
        may_march = memory.fits(march.method, march.n_points);
        if (may_march)
          reason = why;
        else
          warn_of_memory(march, "The run keeps to harmonic balance");
      }

      /// On more time points each time, if they are `auto`. Leaves a `reason` to march.
      Solution
      balance_harmonics(const Method method, unsigned int n_points)
      {
        while (true)
          {
            log.print(fmt::format("\nSolving for {} time point{} with Method = {}",
                                  n_points, n_points == 1 ? "" : "s", name_of(method)));
            readings.clear();
            work_before = progress.work;
            auto [solution, spectrum] = solve_harmonic_balance(
              model, n_points, start.flow, settings, progress,
              may_march && !outlook.is_steady
                ? Watch([this](auto &&...state) { return is_futile(state...); })
                : Watch());

            if (!solution.convergence.converged)
              {
                if (reason.empty())
                  consider_marching(fmt::format(
                    "harmonic balance did not converge on {} time points", n_points));
                if (!may_march && fallback)
                  return fall_back(fmt::format(
                    "The solve for {} time points did not converge", n_points));
                return std::move(solution);
              }
            const double error = last_error =
              settings.judges_results ? worst_reported(solution.truncation_errors.value())
                                      : solution.truncation_error;
            if (outlook.is_steady || error <= settings.target_error)
              return std::move(solution);

            const unsigned int more_points = more_points_than(n_points);
            const bool has_more = !settings.n_time_points && more_points > n_points;
            const bool has_room = memory.fits(method, more_points);
            log.print(fmt::format("The harmonics left out cause {} of about {:.2g} %",
                                  settings.judges_results ? "errors in the results"
                                                          : "a velocity error",
                                  100 * error));
            if (has_more &&
                1. * more_points * memory.size.n_vertices > settings.most_point_values)
              {
                warn_of_too_few_points(
                  solution,
                  fmt::format("More would take long on this mesh. To have them, set "
                              "Time/Time points = {} and go on with --restart.",
                              more_points));
                return std::move(solution);
              }
            if (may_march && settings.judges_results && !has_more)
              consider_marching(
                fmt::format("the results need more than {} time points", n_points));
            else if (may_march)
              consider_marching(
                obstacle_to_more_points(spectrum, progress.work - work_before));
            if (reason.empty() && !(has_more && has_room))
              {
                warn_of_too_few_points(solution, has_more
                                                   ? "More would not fit into memory."
                                                   : "Raise Time/Time points.");
                return std::move(solution);
              }

            start = {solution.flow, solution.method};
            fallback = std::move(solution);
            fallback_signals = model.network_signals;
            settings.starts_from_neighbour = false;
            if (!reason.empty())
              return {};
            n_points = more_points;
            settings.has_spare_memory = memory.announce(method, n_points, log);
          }
      }

      /// Why the time points that this spectrum needs are not worth it; empty if they
      /// are. `work` is that of a solve on its own points.
      std::string
      obstacle_to_more_points(const VelocitySpectrum &spectrum, const double work) const
      {
        const unsigned int own_points = 2 * spectrum.n_harmonics() - 1;
        // The results need far fewer harmonics than a jet's velocity does.
        if (settings.judges_results)
          return "";
        // A solve that starts from the one before takes fewer steps, but harder ones.
        const double work_per_point =
          std::max(work, 3 * newton_work(own_points, 3, false)) /
          newton_work(own_points, 1, false);
        double cost = 0;
        unsigned int n_points = own_points;
        while (velocity_truncation(model, spectrum, n_points) > settings.target_error)
          {
            if (n_points >= most_automatic_points)
              return fmt::format("the flow's spectrum needs more than {} time points",
                                 most_automatic_points);
            n_points = more_points_than(n_points);
            cost += work_per_point * newton_work(n_points, 1, false);
          }
        if (cost > marching_cost)
          return fmt::format("the {} time points that the flow needs would cost more",
                             n_points);
        if (n_points == own_points || memory.fits(Method::multigrid, n_points))
          return "";
        warn_of_memory({Method::multigrid, n_points}, "The run does without them");
        return fmt::format(
          "the {} time points that the flow needs would not fit into memory", n_points);
      }

      /// The Watch over Newton's method. A steady flow has none: its steps cost next to
      /// nothing.
      bool
      is_futile(const Problem &problem,
                const std::vector<double> &state,
                const double residual)
      {
        readings.push_back({progress.work, residual});
        if (readings.size() < 3 || !may_march)
          return false;

        // At the rate of the last two steps.
        const auto &[earlier_work, earlier_residual] = readings[readings.size() - 3];
        const double rate =
          std::log(earlier_residual / residual) / (progress.work - earlier_work);
        const double work_left =
          rate > 0 ? std::log(residual / settings.tolerance) / rate : marching_cost;
        // Steps get dearer as the solver brings in its remedies.
        const double next_step = 2 * (progress.work - readings[readings.size() - 2].work);
        // The last digit of a flow that has been found before comes slowly, but it comes.
        if (settings.has_balanced_before && residual < 20 * settings.tolerance)
          return false;
        // Once it is a quarter of the run, only an attempt that is about to end goes on.
        if (progress.work + next_step >= marching_cost / 4 &&
            work_left > marching_cost / 3)
          consider_marching(fmt::format("harmonic balance {} at a residual of {:.1e}",
                                        rate > 0 ? "converges too slowly" : "stalls",
                                        residual));
        // By now the spectrum is near its last shape.
        else if (residual < 0.1)
          consider_marching(obstacle_to_more_points(
            velocity_spectrum(problem, state),
            progress.work - work_before + std::min(work_left, marching_cost / 3)));
        return !reason.empty();
      }

      void
      warn_of_too_few_points(const Solution &solution, const std::string &remedy) const
      {
        const unsigned int n_points = solution.n_time_points;
        log.warn(
          fmt::format("{} time point{} too few: the estimated {} is {:.2g} %, and "
                      "Time/Target error allows {:.2g} %. {}",
                      n_points, n_points == 1 ? " is" : "s are",
                      settings.judges_results ? "error of the results" : "velocity error",
                      100 * last_error, 100 * settings.target_error, remedy));
      }

      Solution
      fall_back(const std::string &failure)
      {
        Solution solution = std::move(fallback).value();
        progress.ended_march.reset();
        mpi::on_root(model.mesh.communicator(), [&] {
          if (!fallback_signals.empty())
            model.exchange(fallback_signals);
        });
        warn_of_too_few_points(solution, failure + ", so this result is kept.");
        return solution;
      }

      struct Reading
      {
        double work;
        double residual;
      };

      FlowModel &model;
      SavedState start;
      const Outlook &outlook;
      SolverSettings settings;
      const MemoryBudget &memory;
      Progress &progress;
      Log &log;
      bool may_march;
      const double marching_cost;

      /// Why to step in time.
      std::string reason;
      /// The last result that converged, though on too few time points.
      std::optional<Solution> fallback;
      /// Of that result, as the target judges it.
      double last_error = 0;
      /// What the network was told of it.
      std::vector<CapSignals> fallback_signals;
      /// Of the solve that is running.
      std::vector<Reading> readings;
      double work_before = 0;
    };
  } // namespace

  Attempt
  first_attempt(const Outlook &outlook,
                const SolverSettings &settings,
                const MemoryBudget &memory)
  {
    if (settings.method == Method::time_stepping)
      return marching_attempt(settings, "");
    const Method method =
      settings.method == Method::jacobi ? Method::jacobi : Method::multigrid;
    unsigned int n_points = outlook.n_points;
    // An automatic N goes on from where an earlier run had brought it, if that fits.
    if (!settings.n_time_points && !outlook.is_steady)
      while (n_points < std::min(outlook.n_guessed_points, most_automatic_points) &&
             memory.fits(method, n_points + 2))
        n_points += 2;

    if (settings.method != Method::automatic ||
        !memory.fits(Method::time_stepping, marching_attempt(settings, "").n_points))
      return {method, n_points};
    if (outlook.resumes_march)
      return marching_attempt(settings, "the interrupted run had done so");
    if (outlook.is_marched &&
        outlook.n_guessed_points > std::max(most_points_at_first, outlook.n_points))
      return marching_attempt(settings,
                              "the flow that it starts from has too many harmonics");
    if (!memory.fits(method, n_points))
      return marching_attempt(
        settings, fmt::format("{} time points would not fit into memory", n_points));
    return {method, n_points};
  }

  Solution
  solve_periodic_flow(FlowModel &model,
                      SavedState start,
                      const Outlook &outlook,
                      const SolverSettings &settings,
                      const MemoryBudget &memory,
                      Progress &progress)
  {
    return Choice(model, std::move(start), outlook, settings, memory, progress).solve();
  }
} // namespace hb_ns
