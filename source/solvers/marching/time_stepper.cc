#include <hb_ns/equations/outlet_terms.h>
#include <hb_ns/equations/state.h>
#include <hb_ns/solvers/marching/time_stepper.h>
#include <hb_ns/solvers/solution.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// How much of an unresolved oscillation survives a step.
    constexpr double spectral_radius = 0.2;
    constexpr double alpha_m = 0.5 * (3 - spectral_radius) / (1 + spectral_radius);
    constexpr double alpha_f = 1 / (1 + spectral_radius);
    constexpr double alpha_gamma = 0.5 + alpha_m - alpha_f;

    /// Enough instants for the scales of a flow: its peak speed and its pressure level.
    constexpr unsigned int n_scale_points = 15;

    /// What a new preconditioner costs, in linear iterations.
    constexpr double update_cost = 6;
  } // namespace

  TimeStepper::TimeStepper(const FlowModel &model,
                           const PeriodicField &guess,
                           const SolverSettings &settings,
                           Timer &timer)
    : model(model)
    , settings(settings)
    , time_step(model.period / settings.steps_per_cycle)
    , wasted_iterations(update_cost)
  {
    unsigned int n_guessed = guess.n_harmonics;
    mpi::broadcast(model.mesh.communicator(), n_guessed);
    {
      auto [periodic, state] =
        model.discretize(std::max(n_scale_points + 1, 2 * n_guessed) - 1);
      std::vector<double> rows;
      reference =
        Residual(periodic).evaluate(state, rows) / std::sqrt(periodic.time.n_points());
      if (n_guessed > 0)
        scatter_flow(periodic, guess, state);
      start(periodic, state, n_guessed > 0);
    }
    system.emplace(*problem, timer);
  }

  void
  TimeStepper::start(const Problem &periodic,
                     const std::vector<double> &periodic_state,
                     const bool from_guess)
  {
    const TimeGrid &grid = periodic.time;
    const auto series_of = [&](const double *const values) {
      PeriodicField series{model.period, 1, grid.n_harmonics(),
                           std::vector<Complex>(grid.n_harmonics())};
      grid.to_harmonics(values, series.coefficients.data());
      return series;
    };
    level = series_of(periodic.pressure_level.data());

    problem.emplace(periodic);
    problem->time = TimeGrid(model.period, 1);
    problem->derivative = {alpha_m / (alpha_gamma * alpha_f * time_step)};
    problem->differentiate_tests = false;

    // An outlet starts on the periodic orbit of the guessed flow, or of its share of the
    // inflow.
    const std::vector<double> flows = outlet_flows(periodic, periodic_state);
    mpi::on_root(model.mesh.communicator(), [&] {
      for (unsigned int i = 0; i < periodic.outlets.size(); ++i)
        {
          const OutletEquation &outlet = periodic.outlets[i];
          std::vector<Complex> flow =
            series_of(from_guess ? &flows[i * grid.n_points()] : outlet.source.data())
              .coefficients;
          for (unsigned int k = 0; k < flow.size() && !from_guess; ++k)
            flow[k] /= -(outlet.impedance[k] + outlet.cap_resistance);
          outlet_states.push_back(
            model.conditions->outlet(outlet.face).state(time_step, flow));
        }
    });

    const auto filtered_at_zero = [&](const std::size_t series,
                                      const std::vector<Complex> &factors) {
      std::vector<double> values(grid.n_points());
      grid.filter(factors, &periodic_state[series * grid.n_points()], values.data());
      return values[0];
    };
    // The first step begins alpha_f steps before its stage, which is t = Delta t.
    std::vector<Complex> back_a_step;
    std::vector<Complex> to_step_start;
    std::vector<Complex> rate_at_start;
    for (const Complex &i_k_omega : grid.derivative_factors())
      {
        back_a_step.push_back(std::exp(-time_step * i_k_omega));
        to_step_start.push_back(std::exp((1 - alpha_f) * time_step * i_k_omega));
        // The method's du/dt lags its u by alpha_m - alpha_f steps.
        rate_at_start.push_back(i_k_omega *
                                std::exp((1 - alpha_m) * time_step * i_k_omega));
      }
    for (std::size_t series = 0; series < problem->vector_size(); ++series)
      {
        stage.push_back(periodic_state[series * grid.n_points()]);
        previous_stage.push_back(filtered_at_zero(series, back_a_step));
        if (series < problem->outlet_index(0) && series % 4 != pressure_component)
          {
            velocity.push_back(filtered_at_zero(series, to_step_start));
            acceleration.push_back(filtered_at_zero(series, rate_at_start));
          }
      }
  }

  double
  TimeStepper::pressure_level() const
  {
    return level.at_time(time)[0];
  }

  void
  TimeStepper::prepare_step()
  {
    time += time_step;
    for (std::size_t i = 0; i < stage.size(); ++i)
      stage[i] = 2 * stage[i] - std::exchange(previous_stage[i], stage[i]);

    std::vector<Point> driven;
    std::vector<OutletState::Law> laws;
    mpi::on_root(problem->communicator(), [&] {
      driven = model.conditions->velocity_at(time);
      for (const auto &outlet : outlet_states)
        laws.push_back(outlet->next_law());
    });
    model.prescribe(*problem, driven, stage);
    mpi::broadcast(problem->communicator(), laws);
    const double current_level = pressure_level();
    for (unsigned int i = 0; i < laws.size(); ++i)
      {
        problem->outlets[i].impedance = {laws[i].resistance};
        problem->outlets[i].source = {laws[i].pressure - current_level};
        if (laws[i].resistance == 0 && mpi::is_root(problem->communicator()))
          stage[problem->outlet_index(i)] = problem->outlets[i].source[0];
      }

    const double rate = problem->derivative[0].real();
    problem->known_acceleration.resize(velocity.size());
    for (std::size_t i = 0; i < velocity.size(); ++i)
      problem->known_acceleration[i] =
        (1 - alpha_m / alpha_gamma) * acceleration[i] - rate * velocity[i];
    model.add_sources(time, 1, problem->known_acceleration);

    // Extrapolated, so that tau is of second order too; within bounds, for a rough start.
    const auto [last, before] = past_frequencies;
    problem->constants.frequency_squared =
      before > 0 ? std::clamp(2 * last - before, last / 2, 2 * last) : last;
  }

  double
  TimeStepper::frequency_squared() const
  {
    const double rate = problem->derivative[0].real();
    std::vector<double> squares(2);
    for (std::size_t vertex = 0; vertex < model.mesh.vertex_volumes.size(); ++vertex)
      for (unsigned int d = 0; d < 3; ++d)
        {
          const double u = stage[4 * vertex + d];
          const double du_dt = rate * (u - velocity[3 * vertex + d]) +
                               (1 - alpha_m / alpha_gamma) * acceleration[3 * vertex + d];
          squares[0] += model.mesh.vertex_volumes[vertex] * du_dt * du_dt;
          squares[1] += model.mesh.vertex_volumes[vertex] * u * u;
        }
    mpi::sum(problem->communicator(), squares);
    // A step resolves nothing faster than its rate, which also bounds a flow that passes
    // through rest.
    return squares[1] > 0 ? std::min(squares[0] / squares[1], rate * rate) : 0;
  }

  TimeStepper::Outcome
  TimeStepper::solve_step()
  {
    const auto relative_residual = [&](const std::vector<double> &state) {
      return reference > 0 ? system->residual(state) / reference : 0;
    };
    Outcome outcome{relative_residual(stage), 0, 0};

    // Uncorrected extrapolations would drift, so there is always one Newton step.
    while ((outcome.residual > settings.tolerance ||
            (outcome.newton_steps == 0 && outcome.residual > 0)) &&
           outcome.newton_steps < settings.maximum_steps)
      {
        system->linearize(stage);
        if (wasted_iterations >= update_cost)
          {
            system->update_preconditioner();
            wasted_iterations = 0;
            best_rate = 0;
          }
        const double tolerance =
          std::clamp(0.7 * settings.tolerance / outcome.residual, 0.01, 0.2);
        const auto [iterations, reduction] = system->solve(tolerance, 30);
        ++outcome.newton_steps;
        outcome.linear_iterations += iterations;

        const double rate = -std::log(reduction) / iterations;
        best_rate = std::max(best_rate, rate);
        wasted_iterations +=
          rate > 0 ? std::max(0., iterations * (0.8 - rate / best_rate)) : update_cost;

        double residual = outcome.residual;
        for (unsigned int halvings = 0; halvings < 5 && !(residual < outcome.residual);
             ++halvings)
          {
            system->step(stage, std::pow(0.5, halvings), trial);
            residual = relative_residual(trial);
          }
        if (!std::isfinite(residual))
          break;
        stage.swap(trial);
        outcome.residual = residual;
      }
    return outcome;
  }

  void
  TimeStepper::finish_step()
  {
    past_frequencies = {frequency_squared(), past_frequencies[0]};
    for (std::size_t i = 0; i < velocity.size(); ++i)
      {
        const double change = (stage[i / 3 * 4 + i % 3] - velocity[i]) / alpha_f;
        acceleration[i] += (change / time_step - acceleration[i]) / alpha_gamma;
        velocity[i] += change;
      }
    const std::vector<double> flows = outlet_flows(*problem, stage);
    for (unsigned int i = 0; i < outlet_states.size(); ++i)
      outlet_states[i]->advance(flows[i]);
  }

  TimeStepper::Outcome
  TimeStepper::advance()
  {
    prepare_step();
    const Outcome outcome = solve_step();
    finish_step();
    return outcome;
  }
} // namespace hb_ns
