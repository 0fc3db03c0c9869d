#include "method_choice.h"

#include "equations/state.h"
#include "errors.h"
#include "solvers/harmonic/truncation.h"
#include "work.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// How many times the usual work a laminar flow gets. It has a periodic state to
    /// find, and where that is hard, jets make a march long too.
    constexpr double laminar_patience = 4;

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
            has_forecast = false;
            work_before = progress.work;
            auto [solution, truncation] = solve_harmonic_balance(
              model, n_points, start.flow, settings, progress,
              may_march && !outlook.is_steady ? Watch([this](auto &&...state) {
                return is_futile(state...) || lacks_points(state...);
              })
                                              : Watch());

            if (forecast_points > n_points)
              {
                start = {std::move(solution.flow), solution.method};
                n_points = forecast_points;
                settings.has_spare_memory = memory.announce(method, n_points, log);
                continue;
              }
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
            last_error = worst_reported(solution.truncation_errors.value());
            if (outlook.is_steady || last_error <= settings.target_error)
              return std::move(solution);
            log.print(fmt::format(
              "The harmonics left out cause errors in the results of about {:.2g} %",
              100 * last_error));

            const unsigned int more_points = next_points(truncation);
            const bool has_more =
              !settings.n_time_points && n_points < most_automatic_points;
            if (has_more && !is_affordable(more_points))
              {
                warn_of_too_few_points(
                  solution,
                  fmt::format("More would take long on this mesh. To have them, set "
                              "Time/Time points = {} and go on with --restart.",
                              more_points));
                return std::move(solution);
              }
            if (may_march)
              consider_marching(
                obstacle_to_more_points(truncation, progress.work - work_before));
            if (reason.empty() && !(has_more && memory.fits(method, more_points)))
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

      bool
      is_affordable(const unsigned int n_points) const
      {
        return 1. * n_points * memory.size.n_vertices <= settings.most_point_values;
      }

      double
      marching_cost() const
      {
        return (is_slow_flow ? laminar_patience : 1) *
               marching_work(outlook.n_points, settings.target_error);
      }

      /// As many as should meet the target. A forecast far ahead is pessimistic, so at
      /// most twice as many.
      unsigned int
      next_points(const Truncation &truncation) const
      {
        unsigned int n_points = more_points_than(truncation.own_points);
        for (unsigned int more = more_points_than(n_points);
             more <= std::min(2 * truncation.own_points + 1, most_automatic_points) &&
             is_affordable(more) && memory.fits(Method::multigrid, more) &&
             worst_reported(truncation.errors_with(n_points)) > settings.target_error;
             more = more_points_than(more))
          n_points = more;
        return n_points;
      }

      /// Why the time points that the results need are not worth it; empty if they are.
      /// `work` is that of a solve on the present ones.
      std::string
      obstacle_to_more_points(const Truncation &truncation, const double work) const
      {
        const unsigned int own_points = truncation.own_points;
        unsigned int n_points = own_points;
        for (; worst_reported(truncation.errors_with(n_points)) > settings.target_error;
             n_points = more_points_than(n_points))
          if (n_points >= most_automatic_points)
            return fmt::format("the flow's spectrum needs more than {} time points",
                               most_automatic_points);
        if (n_points == own_points)
          return "";

        // A solve that starts from the one before takes fewer steps, but harder ones.
        const double cost = std::max(work, 3 * newton_work(own_points, 3, false)) *
                            newton_work(n_points, 1, false) /
                            newton_work(own_points, 1, false);
        if (cost > marching_cost())
          return fmt::format("the {} time points that the flow needs would cost more",
                             n_points);
        if (memory.fits(Method::multigrid, n_points))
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
        is_slow_flow = is_laminar(model, face_samples(model, problem, state));
        if (readings.size() < 3 || !may_march)
          return false;
        const double marching_cost = this->marching_cost();

        // At the rate of the last two steps.
        const auto &[earlier_work, earlier_residual] = readings[readings.size() - 3];
        const double rate =
          std::log(earlier_residual / residual) / (progress.work - earlier_work);
        const double work_left =
          rate > 0 ? std::log(residual / settings.tolerance) / rate : marching_cost;
        // Steps get dearer as the solver brings in its remedies.
        const double next_step = 2 * (progress.work - readings[readings.size() - 2].work);
        // The last digit of a laminar flow comes slowly, but it comes.
        if (is_slow_flow && residual < 20 * settings.tolerance)
          return false;
        // Once it is a quarter of the run, only an attempt that is about to end goes on.
        if (progress.work + next_step >= marching_cost / 4 &&
            work_left > marching_cost / 3)
          consider_marching(fmt::format("harmonic balance {} at a residual of {:.1e}",
                                        rate > 0 ? "converges too slowly" : "stalls",
                                        residual));
        // By now the spectrum of a fast flow is near its last shape.
        else if (residual < 0.1 && !is_slow_flow)
          consider_marching(obstacle_to_more_points(
            Truncation(model, problem, state),
            progress.work - work_before + std::min(work_left, marching_cost / 3)));
        return !reason.empty();
      }

      /// The Watch's other question. The faces' curves show it long before the last
      /// digits, which would be wasted.
      bool
      lacks_points(const Problem &problem,
                   const std::vector<double> &state,
                   const double residual)
      {
        constexpr double telling_residual = 0.03;
        if (!(residual < telling_residual) || !is_slow_flow || fallback ||
            problem.n_points >= most_points_at_first || std::exchange(has_forecast, true))
          return false;
        const Truncation truncation(model, problem, state);
        const Errors errors = truncation.errors_with(problem.n_points);
        const double error = std::max(errors.flow, errors.pressure_drop);
        const unsigned int more_points = next_points(truncation);
        if (error <= settings.target_error || !is_affordable(more_points) ||
            !memory.fits(Method::multigrid, more_points) ||
            !obstacle_to_more_points(truncation, 0).empty())
          return false;
        log.print(fmt::format(
          "The harmonics left out would cause errors in the results of about {:.2g} %",
          100 * error));
        forecast_points = more_points;
        return true;
      }

      void
      warn_of_too_few_points(const Solution &solution, const std::string &remedy) const
      {
        const unsigned int n_points = solution.n_time_points;
        log.warn(fmt::format(
          "{} time point{} too few: the estimated error of the results is {:.2g} %, and "
          "Time/Target error allows {:.2g} %. {}",
          n_points, n_points == 1 ? " is" : "s are",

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
      /// By the last state of Newton's method.
      bool is_slow_flow = false;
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
      bool has_forecast = false;
      /// The time points for which a solve was last called off.
      unsigned int forecast_points = 0;
    };
  } // namespace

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
