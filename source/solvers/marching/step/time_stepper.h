#pragma once

#include "advection_choice.h"
#include "marched_outlets.h"
#include "marched_wall.h"
#include "solvers/settings.h"
#include "step_equations.h"

#include <deque>

namespace hb_ns::marching
{
  /**
   * Backward differences of second order, with the advecting velocity extrapolated, so
   * that a step is one linear solve. The formula is the mean of those with two and with
   * three past states (BDF2opt), which is A-stable and has half the error of the first.
   */
  class TimeStepper
  {
  public:
    struct Outcome
    {
      bool succeeded = true;
      /// The largest, relative to the reference.
      double residual = 0;
      unsigned int n_solves = 0;
      unsigned int n_iterations = 0;
      /// How often a step was split.
      unsigned int n_splits = 0;
    };

    /// Starts at t = 0 from rest, or from the first rank's `guess`.
    TimeStepper(FlowModel &model,
                const PeriodicField &guess,
                const SolverSettings &settings,
                Timer &timer);

    void
    begin_cycle(unsigned int n_steps);

    /// Goes to `time` in the cycle, in halves and halves of these if it must.
    Outcome
    advance(double time);

    MarchedOutlets::Imbalance
    end_cycle(const std::vector<FaceSamples> &faces);

    /// A central difference over this formula, for a wave that advances by `angle` in a
    /// step.
    static Complex
    central_over_backward(double angle);

    /// Whether so few steps in a cycle are beyond where extrapolation can be trusted.
    bool
    are_long(unsigned int n_steps) const;

    /// Whether they would take the advecting velocity from the step before.
    bool
    lags_with(const unsigned int n_steps) const
    {
      return advection.wants_to_lag() && are_long(n_steps);
    }

    /// Adds waves of this root mean square to the velocity.
    void
    disturb(double speed);

    /// Velocity and absolute pressure, laid out as by the Layout.
    const std::vector<double> &
    state() const
    {
      return past.front().state;
    }

    void
    transfer(Archive &archive);

    Discretization space;
    AdvectionChoice advection;
    /// After a step: the forces that hold the fixed_vertices(), at the pressure less the
    /// space's level.
    std::vector<double> reactions;

  private:
    /// What the whole period says of the flow's size.
    struct Scales
    {
      double inflow_speed;
      double first_pressure;
      double residual;
    };

    static Scales
    scales_of(const FlowModel &model);

    TimeStepper(FlowModel &model,
                const Scales &scales,
                const PeriodicField &guess,
                const SolverSettings &settings,
                Timer &timer);

    using LawsAt = std::function<std::vector<OutletState::Law>(double time)>;

    void
    start_from(const PeriodicField &guess);

    void
    reach(double time, const LawsAt &laws_at, unsigned int n_splits, Outcome &outcome);

    /// Changes no state unless it succeeds.
    bool
    try_step(double time, const std::vector<OutletState::Law> &laws, Outcome &outcome);

    /// Those of the past states, from `time`.
    std::vector<double>
    times_before(double time) const;

    /// The state at `time` with its boundary data, and relative to a new level.
    std::vector<double>
    predict(double time, const std::vector<OutletState::Law> &laws);

    /// Those of the differences from the past states, in a derivative at `time`.
    std::vector<double>
    derivative_weights(double time) const;

    /// Sets the acceleration of that state, and returns its rate.
    double
    differentiate(double time, const std::vector<double> &state);

    /// Tells the `advection` how good the prediction of this state was.
    void
    judge_prediction(const std::vector<double> &state, const std::vector<double> &miss);

    bool
    is_plausible(const std::vector<double> &change, double step_length) const;

    void
    shift_pressures(std::vector<double> &state, double shift) const;

    const FlowModel &model;
    const SolverSettings &settings;
    Timer &timer;
    /// Null if no wall moves.
    std::shared_ptr<MarchedWallTerm> wall;
    MarchedOutlets outlets;
    StepEquations equations;
    StepSolver solver;
    /// The residual that the tolerance refers to: that of harmonic balance, per instant.
    double reference = 0;
    /// The largest component of the velocity so far.
    double peak_speed = 0;
    /// The latest first.
    std::deque<Past> past;
    std::vector<double> acceleration;
    double last_rate = 0;
    unsigned int steps_in_cycle = 0;
  };
} // namespace hb_ns::marching
