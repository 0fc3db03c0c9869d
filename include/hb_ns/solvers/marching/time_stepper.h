#pragma once

#include <hb_ns/equations/flow_model.h>
#include <hb_ns/solvers/harmonic/newton_system.h>
#include <hb_ns/solvers/settings.h>

namespace hb_ns
{
  /**
   * The generalised-alpha method of Jansen, Whiting and Hulbert. The unknowns of a step
   * are velocity and pressure at its stage t_n + alpha_f Delta t, where both are of
   * second order. The stages are the multiples of Delta t, so they are what we report.
   * With du/dt = rate u + known, a step is a Problem with one instant.
   */
  class TimeStepper
  {
  public:
    struct Outcome
    {
      double residual;
      unsigned int newton_steps;
      unsigned int linear_iterations;
    };

    /// Starts at t = 0 from rest, or from the first rank's `guess`.
    TimeStepper(const FlowModel &model,
                const PeriodicField &guess,
                const SolverSettings &settings,
                Timer &timer);

    Outcome
    advance();

    /// At the last stage, with the pressure relative to pressure_level().
    const std::vector<double> &
    state() const
    {
      return stage;
    }

    double
    pressure_level() const;

  private:
    void
    start(const Problem &periodic,
          const std::vector<double> &periodic_state,
          bool from_guess);

    /// Extrapolates the state, and sets the step's data.
    void
    prepare_step();

    /// The paper's omega-hat squared, |du/dt|^2 / |u|^2, at the stage.
    double
    frequency_squared() const;

    Outcome
    solve_step();

    void
    finish_step();

    const FlowModel &model;
    const SolverSettings &settings;
    const double time_step;
    double time = 0;
    /// The residual that the tolerance refers to: that of harmonic balance, per instant.
    double reference = 0;
    PeriodicField level;

    std::optional<Problem> problem;
    std::optional<NewtonSystem> system;
    /// On the first rank.
    std::vector<std::unique_ptr<OutletState>> outlet_states;

    std::vector<double> stage;
    std::vector<double> previous_stage;
    std::vector<double> trial;
    /// u_n and du/dt at t_n, by owned vertex and component.
    std::vector<double> velocity;
    std::vector<double> acceleration;
    /// omega-hat squared at the last two stages, the later one first.
    std::array<double, 2> past_frequencies{};

    /// The preconditioner is kept until the iterations that it wastes cost as much as a
    /// new one.
    double wasted_iterations;
    double best_rate = 0;
  };
} // namespace hb_ns
