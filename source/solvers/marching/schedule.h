#pragma once

#include "settling.h"
#include "solvers/marching/step/time_stepper.h"
#include "solvers/settings.h"

#include <hb_ns/base/log.h>

namespace hb_ns::marching
{
  /**
   * Decides after each cycle what the next one is for, and how many steps it has.
   *
   * Automatic steps double until the results have stopped changing with them. The start
   * thus washes out in the cheapest cycles. Fixed steps are judged by one more cycle with
   * half as many.
   */
  class Schedule
  {
  public:
    Schedule(const FlowModel &model,
             const TimeStepper &stepper,
             const SolverSettings &settings,
             Settling &settling,
             Log &log);

    /// Takes a finished cycle, and returns how much its velocity has changed.
    double
    conclude(CycleSeries cycle,
             unsigned int n_iterations,
             const MarchedOutlets::Imbalance &outlets);

    bool
    is_done() const
    {
      return stage == Stage::done;
    }

    /// Whether the cycles that make the result are complete.
    bool
    has_result() const
    {
      return stage != Stage::settle;
    }

    /// The speed of the disturbance that the next cycle is to start with, or 0.
    double
    disturbance() const;

    /// What the last cycle has shown, for the log.
    std::string
    status() const;

    /// Sets the verdicts and estimates, and warns of what was missed.
    void
    judge(Solution &solution) const;

    void
    transfer(Archive &archive);

    /// Of the next cycle.
    unsigned int n_steps;
    unsigned int n_cycles = 0;
    /// Whether a periodic result is to be disturbed.
    bool tests_stability = false;

  private:
    enum class Stage
    {
      settle,
      halve_steps,
      disturb,
      done
    };

    void
    conclude_settling();

    void
    conclude_disturbed(double change);

    /// Moves on to the next stage that has anything to do.
    void
    leave_stage();

    /// Whether Time/Steps per cycle leaves room for more.
    bool
    has_free_steps() const;

    /// Whether there is time for so many more cycles like the last.
    bool
    can_afford(double n_more) const;

    bool
    may_double() const;

    /// Whether the steps are too long for the extrapolation that they use.
    bool
    has_long_steps() const;

    /// Whether more cycles at this step size are ruled out.
    bool
    is_out_of_cycles() const;

    bool
    meets_periodicity_tolerance() const;

    /// Whether the cycles at this step size have done their part.
    bool
    has_settled() const;

    /// Sets `step_errors` from the difference to half as many steps.
    void
    compare_steps(const Reading &coarse, const Errors &coarse_scatter, double lag);

    void
    double_steps();

    Errors
    total_errors() const;

    const FlowModel &model;
    const TimeStepper &stepper;
    const SolverSettings &settings;
    Settling &settling;
    Log &log;
    Stage stage = Stage::settle;

    /// The result with half as many steps, and how much of it is chance.
    Reading coarser;
    Errors coarser_scatter;
    unsigned int n_doublings = 0;
    /// The largest reported difference between step sizes, now and a doubling ago.
    double step_difference = 0;
    double earlier_step_difference = 0;
    Errors step_errors;

    /// Of all cycles and of the last, times the vertices.
    double work = 0;
    double last_work = 0;

    unsigned int n_disturbed = 0;
    double disturbed_change = 0;
  };
} // namespace hb_ns::marching
