#include "schedule.h"

#include "solvers/errors.h"
#include "solvers/work.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns::marching
{
  namespace
  {
    constexpr unsigned int fewest_automatic_steps = 50;
    constexpr unsigned int most_automatic_steps = 6400;
    /// At one step size.
    constexpr unsigned int most_automatic_cycles = 50;

    /// Relative to the flow's root mean square.
    constexpr double disturbance_size = 0.05;
    /// The change in a cycle at which the disturbance counts as gone.
    constexpr double vanished_change = 1e-3;
    constexpr unsigned int most_disturbed_cycles = 10;

    /// Where a step takes more, two of half the length cost no more.
    constexpr double most_useful_iterations = 8;

    /// Enough for the inflow's speed, and not to alias the data, which doubling them
    /// would not reveal.
    unsigned int
    first_steps(const FlowModel &model,
                const TimeStepper &stepper,
                const double target_error)
    {
      unsigned int n_steps = fewest_automatic_steps;
      while (n_steps < 4 * fewest_automatic_steps &&
             (stepper.are_long(2 * n_steps) ||
              model.truncation_error(n_steps - 1) > 5 * target_error))
        n_steps *= 2;
      return n_steps;
    }

    /// The part of a result that is chance, as far as the cycles have shown.
    Errors
    scatter_of(const Settling &settling)
    {
      return settling.wanders() ? settling.remaining : Errors{};
    }
  } // namespace

  Schedule::Schedule(const FlowModel &model,
                     const TimeStepper &stepper,
                     const SolverSettings &settings,
                     Settling &settling,
                     Log &log)
    : n_steps(settings.steps_per_cycle
                ? *settings.steps_per_cycle
                : first_steps(model, stepper, settings.target_error))
    , model(model)
    , stepper(stepper)
    , settings(settings)
    , settling(settling)
    , log(log)
  {
  }

  double
  Schedule::conclude(CycleSeries cycle,
                     const unsigned int n_iterations,
                     const MarchedOutlets::Imbalance &outlets)
  {
    ++n_cycles;
    last_work = cycle_work(n_steps, n_iterations) *
                mpi::sum(model.mesh.communicator(), model.mesh.n_owned());
    work += last_work;
    if (stage == Stage::settle)
      {
        settling.add(std::move(cycle), stepper.state(), outlets);
        const double per_step = 1. * n_iterations / n_steps;
        if (has_free_steps() && !settings.n_cycles && n_doublings == 0 &&
            per_step > most_useful_iterations && has_long_steps())
          // Steps that are far too long cost as much as those that serve.
          do
            n_steps *= 2;
          while (per_step > 3 * most_useful_iterations && has_free_steps() &&
                 has_long_steps());
        else
          conclude_settling();
        return settling.change.velocity;
      }
    const double lag = 1 / (1 - std::min(settling.persistence, 0.5));
    const double change = settling.shift_to(stepper.state());
    if (stage == Stage::disturb)
      conclude_disturbed(change);
    else
      {
        // It is a single beat, in which slow transients have had no time to follow.
        const Errors beat = settling.wanders() ? settling.change : Errors{};
        compare_steps(
          settling.reader.read(cycle),
          combine([](const double between) { return between / std::sqrt(2); }, beat),
          lag);
        leave_stage();
      }
    return change;
  }

  bool
  Schedule::has_free_steps() const
  {
    return !settings.steps_per_cycle && n_steps < most_automatic_steps;
  }

  bool
  Schedule::can_afford(const double n_more) const
  {
    return work + n_more * last_work <= settings.most_marching_work;
  }

  bool
  Schedule::may_double() const
  {
    // Twice the steps take half as long again, and a flow that wanders shows it only in
    // the third cycle.
    return has_free_steps() && can_afford(1.5 * (settling.wanders() ? 3 : 2));
  }

  bool
  Schedule::has_long_steps() const
  {
    return stepper.are_long(n_steps) && !stepper.lags_with(n_steps);
  }

  bool
  Schedule::is_out_of_cycles() const
  {
    // Steps that have not been doubled still need their check.
    return settling.n_cycles >= most_automatic_cycles ||
           (settling.wanders() && !can_afford(n_doublings == 0 ? 2 : 1));
  }

  bool
  Schedule::meets_periodicity_tolerance() const
  {
    return !settings.periodicity_tolerance ||
           settling.change.velocity <= *settings.periodicity_tolerance;
  }

  bool
  Schedule::has_settled() const
  {
    if (settings.n_cycles || is_out_of_cycles())
      return settling.n_cycles >= settings.n_cycles.value_or(0);
    // The first step size only washes out the start, and the next goes on with that.
    if (may_double() && n_doublings == 0)
      return settling.is_settled(settings.target_error);
    // Scatter falls only as the root of the cycles, and adds to the steps' error in
    // squares.
    return settling.is_settled(settings.target_error *
                               (settling.wanders() ? std::sqrt(0.5) : 0.5));
  }

  void
  Schedule::compare_steps(const Reading &coarse,
                          const Errors &coarse_scatter,
                          const double lag)
  {
    const Errors difference = combine(
      [](const double found, const double scatter, const double other_scatter) {
        return std::sqrt(std::max(
          found * found - scatter * scatter - other_scatter * other_scatter, 0.));
      },
      settling.reader.difference(coarse, settling.reading()), scatter_of(settling),
      coarse_scatter);
    step_difference = worst_reported(difference);

    // Richardson's factor is 1 at first order and 1/3 at second, but kinks and jets
    // converge more slowly.
    const double gain = earlier_step_difference / step_difference;
    const double factor = stepper.lags_with(settling.result().n_steps / 2) ? 1
                          : gain > 0 ? std::clamp(1 / std::max(gain - 1, 0.1), 0.5, 1.)
                                     : 2. / 3;
    step_errors =
      combine([&](const double size) { return lag * factor * size; }, difference);
    step_errors.velocity = lag * difference.velocity;
    // What is too fast for both step sizes may look the same to them.
    step_errors.flow =
      std::max(step_errors.flow, model.sampling_error(settling.result().n_steps));
  }

  Errors
  Schedule::total_errors() const
  {
    return combine(
      [&](const double of_steps, const double of_cycles) {
        return settling.wanders() ? std::hypot(of_steps, of_cycles)
                                  : of_steps + of_cycles;
      },
      step_errors, settling.remaining);
  }

  void
  Schedule::double_steps()
  {
    coarser = settling.reading();
    coarser_scatter = scatter_of(settling);
    earlier_step_difference = step_difference;
    n_steps *= 2;
    ++n_doublings;
  }

  void
  Schedule::conclude_settling()
  {
    const double target = settings.target_error;
    if (n_doublings > 0)
      {
        compare_steps(coarser, coarser_scatter, 1);
        // Steps that are clearly too long need not settle. A difference that has stopped
        // falling may be scatter, though, and only more cycles can tell.
        if (may_double() && !settings.n_cycles && settling.n_cycles == 1 &&
            worst_reported(step_errors) > target &&
            step_difference > 4 * worst_reported(coarser_scatter) &&
            (n_doublings == 1 || earlier_step_difference > 1.5 * step_difference))
          return double_steps();
      }
    if (may_double() && !settings.n_cycles && settling.wanders() && has_long_steps())
      return double_steps();
    if (!has_settled())
      return;

    const double error = worst_reported(settings.n_cycles ? step_errors : total_errors());
    const bool finer_steps_help = worst_reported(step_errors) > target / 2;
    if (may_double() && (n_doublings == 0 || (error > target && finer_steps_help)))
      return double_steps();
    const bool is_final = settling.is_decided() && meets_periodicity_tolerance() &&
                          (error <= target || finer_steps_help);
    if (settings.n_cycles || is_final || is_out_of_cycles())
      leave_stage();
  }

  void
  Schedule::leave_stage()
  {
    const bool is_settled = settling.is_settled(settings.target_error);
    n_steps = settling.result().n_steps;
    if (stage == Stage::settle && tests_stability && !settings.n_cycles && is_settled &&
        !settling.wanders())
      stage = Stage::disturb;
    else if (stage != Stage::halve_steps && n_doublings == 0)
      {
        stage = Stage::halve_steps;
        n_steps /= 2;
      }
    else
      stage = Stage::done;
  }

  double
  Schedule::disturbance() const
  {
    return stage == Stage::disturb && n_disturbed == 0 ? disturbance_size * settling.speed
                                                       : 0;
  }

  void
  Schedule::conclude_disturbed(const double change)
  {
    // The first two changes hold the disturbance's own growth and fall.
    const double before = std::exchange(disturbed_change, change);
    const bool has_vanished =
      change <= vanished_change && (change < before || change <= vanished_change / 10);
    if (++n_disturbed < 3 || (!has_vanished && n_disturbed < most_disturbed_cycles))
      return;
    log.print(fmt::format("{} cycles after a disturbance of {:.0f} %, a cycle changes "
                          "the flow by {:.2g} %: {}.",
                          n_disturbed, 100 * disturbance_size, 100 * change,
                          has_vanished ? "the periodic flow is stable"
                          : change < 0.9 * before
                            ? "it dies away too slowly for a verdict"
                            : "the periodic flow may be unstable"));
    leave_stage();
  }

  std::string
  Schedule::status() const
  {
    const bool has_coarser = step_difference > 0;
    return fmt::format(
      "velocity change {:.2e}{}   errors from cycles {:.2g} %{}",
      settling.change.velocity, settling.wanders() ? " (not periodic)" : "",
      std::min(100 * worst_reported(settling.remaining), 99.),
      has_coarser ? fmt::format(", from steps {:.2g} %",
                                std::min(100 * worst_reported(step_errors), 99.))
                  : "");
  }

  void
  Schedule::judge(Solution &solution) const
  {
    const double target = settings.target_error;
    const Errors errors = total_errors();
    solution.periodic = !settling.wanders();
    // A failed step may have kept it from comparing two step sizes.
    if (n_doublings > 0 || is_done())
      solution.estimated_errors = errors;
    solution.truncation_error = errors.velocity;
    solution.shear_excess = settling.shear_excess();
    solution.cycles = {settling.result().n_steps, n_cycles, settling.n_averaged,
                       settling.change, has_result() && settings.n_cycles};
    if (!has_result())
      return;

    // However long it runs, a flow that wanders ends with some scatter.
    const bool is_settled =
      settling.is_settled(target) || (settling.wanders() && !settings.n_cycles);
    solution.convergence.converged = is_settled && meets_periodicity_tolerance();
    if (!is_settled)
      log.warn(fmt::format(
        "The results have not settled: the last cycle changed them by up to {:.2g} %. "
        "Raise Time/Cycles, or go on with --restart.",
        100 * worst_reported(settling.change)));
    else if (!meets_periodicity_tolerance())
      log.warn(fmt::format(
        "The velocity changes by {:.2g} % between cycles, and Time/Periodicity tolerance "
        "is {:.2g} %. {}",
        100 * settling.change.velocity, 100 * *settings.periodicity_tolerance,
        settling.wanders() ? "This flow does not repeat: set that entry to auto."
                           : "Raise Time/Cycles."));
    else if (worst_reported(errors) > target)
      log.warn(
        fmt::format("The estimated error is {:.2g} %, and Time/Target error is {:.2g} %. "
                    "Raise Time/{}.",
                    100 * worst_reported(errors), 100 * target,
                    worst_reported(step_errors) > worst_reported(settling.remaining)
                      ? "Steps per cycle"
                      : "Cycles"));
  }

  void
  Schedule::transfer(Archive &archive)
  {
    archive.numbers("schedule", n_steps, n_cycles, tests_stability, stage, n_doublings,
                    step_difference, earlier_step_difference, n_disturbed,
                    disturbed_change);
    // A checkpoint from before version 1.2 has no count.
    if (!archive.is_reading() || archive.has("work"))
      archive.numbers("work", work, last_work);
    archive.errors("coarser_scatter", coarser_scatter);
    archive.errors("step_errors", step_errors);
    coarser.transfer(archive, "coarser", model.mesh);
  }
} // namespace hb_ns::marching
