#include "time_stepper.h"

#include "equations/residual.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <random>

namespace hb_ns::marching
{
  namespace
  {
    /// Enough instants for the scales of a flow: its peak speed and its residual.
    constexpr unsigned int n_scale_points = 15;
    constexpr unsigned int n_past_states = 3;
    constexpr unsigned int most_splits = 10;
    /// The errors that a looser solve leaves would grow by extrapolation.
    constexpr double loosest_reduction = 0.2;
    /// With more steps in a cycle, each is solved more exactly than the tolerance asks.
    constexpr double steps_at_tolerance = 200;

    /// Where the fastest fluid crosses more cells in a step, the extrapolation itself can
    /// make beats differ.
    constexpr double trusted_cfl_number = 6;

    /// Lagrange's weights for the value at 0 from those at the first `n` times.
    std::vector<double>
    extrapolation_weights(const std::vector<double> &times, const std::size_t n)
    {
      std::vector<double> weights(n, 1);
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n; ++j)
          if (j != i)
            weights[i] *= times[j] / (times[j] - times[i]);
      return weights;
    }

    /// The mean of a straight line's and a parabola's. The parabola alone is less stable.
    std::vector<double>
    blended_extrapolation(const std::vector<double> &times)
    {
      std::vector<double> weights = extrapolation_weights(times, times.size());
      std::vector<double> straight =
        extrapolation_weights(times, std::min<std::size_t>(times.size(), 2));
      straight.resize(times.size());
      for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] = (weights[i] + straight[i]) / 2;
      return weights;
    }

    double
    largest_velocity(const Discretization &space, const std::vector<double> &state)
    {
      double largest = 0;
      for (std::size_t i = 0, end = space.outlet_index(0); i < end; i += 4)
        largest = std::max(
          {largest, std::abs(state[i]), std::abs(state[i + 1]), std::abs(state[i + 2])});
      return mpi::max(space.communicator(), largest);
    }

  } // namespace

  TimeStepper::Scales
  TimeStepper::scales_of(const FlowModel &model)
  {
    const auto [periodic, state] = discretize(model, n_scale_points);
    std::vector<double> rows;
    return {periodic.inflow_speed, periodic.pressure_level[0],
            Residual(periodic).evaluate(state, rows) / std::sqrt(n_scale_points)};
  }

  TimeStepper::TimeStepper(FlowModel &model,
                           const PeriodicField &guess,
                           const SolverSettings &settings,
                           Timer &timer)
    : TimeStepper(model, scales_of(model), guess, settings, timer)
  {
  }

  TimeStepper::TimeStepper(FlowModel &model,
                           const Scales &scales,
                           const PeriodicField &guess,
                           const SolverSettings &settings,
                           Timer &timer)
    : space(model, 1, scales.inflow_speed, true)
    , model(model)
    , settings(settings)
    , timer(timer)
    , outlets(model, space, model.mesh.gather_on_faces(guess))
    , equations(space)
    , solver(space, equations.galerkin_pressure(), timer)
    , reference(scales.residual)
    , peak_speed(2 * space.inflow_speed)
    , past{{0, std::vector<double>(space.vector_size())}}
    , acceleration(std::size_t{3} * model.mesh.n_owned())
  {
    if (space.wall)
      space.terms.push_back(wall = std::make_shared<MarchedWallTerm>());
    shift_pressures(past[0].state, scales.first_pressure);
    if (guess.n_harmonics > 0 && (reference != 0 || !model.physics.sources.empty()))
      start_from(guess);
    for (Past &earlier : past)
      add_tensions(
        space,
        [&](const std::size_t vertex) {
          return earlier.state[4 * vertex + pressure_component];
        },
        earlier);
  }

  void
  TimeStepper::start_from(const PeriodicField &guess)
  {
    // As far apart as the steps that a flow with few harmonics needs.
    constexpr double spacing = 0.005;
    const PartialField on_faces = model.mesh.gather_on_faces(guess);
    past.clear();
    for (unsigned int i = 0; i <= n_past_states; ++i)
      {
        const double time = -spacing * i * guess.period;
        std::vector<double> state = guess.at_time(time);
        for (std::size_t outlet = 0; state.size() < space.vector_size(); ++outlet)
          {
            const Patch &cap = model.conditions->patch(space.outlets[outlet].face);
            state.push_back(
              on_faces.at({cap.vertices[0]}).at_time(time)[pressure_component]);
          }
        past.push_back({-spacing * i * model.period, std::move(state)});
      }

    Past now = std::move(past.front());
    past.pop_front();
    differentiate(0, now.state);
    equations.advance_subscales(now.state, acceleration,
                                std::numeric_limits<float>::max());
    past.pop_back();
    past.push_front(std::move(now));
    peak_speed = std::max(peak_speed, largest_velocity(space, state()));
  }

  void
  TimeStepper::shift_pressures(std::vector<double> &state, const double shift) const
  {
    const std::size_t first_outlet = space.outlet_index(0);
    for (std::size_t i = pressure_component; i < first_outlet; i += 4)
      state[i] += shift;
    for (std::size_t i = first_outlet; i < state.size(); ++i)
      state[i] += shift;
  }

  std::vector<double>
  TimeStepper::times_before(const double time) const
  {
    std::vector<double> times;
    for (const Past &earlier : past)
      times.push_back(earlier.time - time);
    return times;
  }

  std::vector<double>
  TimeStepper::predict(const double time, const std::vector<OutletState::Law> &laws)
  {
    const std::vector<double> weights = blended_extrapolation(times_before(time));
    std::vector<double> state = past[0].state;
    for (std::size_t i = 1; i < past.size() && !lags_with(steps_in_cycle); ++i)
      for (std::size_t j = 0; j < state.size(); ++j)
        state[j] += weights[i] * (past[i].state[j] - past[0].state[j]);

    // A guess from another mesh, or with other conditions, may move at a wall.
    for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      if (!space.has_momentum_rows(vertex))
        std::fill_n(&state[4 * vertex], 3, 0);
    std::vector<Point> driven;
    double &level = space.pressure_level[0];
    mpi::on_root(space.communicator(), [&] {
      driven = model.conditions->velocity_at(time);
      for (unsigned int i = 0; i < laws.size(); ++i)
        if (laws[i].resistance == 0)
          state[space.outlet_index(i)] = laws[i].pressure;
      level = state[laws.empty() ? pressure_component : space.outlet_index(0)];
    });
    space.prescribe(driven, state);

    // Single precision needs the level taken off.
    mpi::broadcast(space.communicator(), level);
    shift_pressures(state, -level);
    for (unsigned int i = 0; i < laws.size(); ++i)
      {
        space.outlets[i].impedance = {laws[i].resistance};
        space.outlets[i].source = {laws[i].pressure - level};
      }
    return state;
  }

  std::vector<double>
  TimeStepper::derivative_weights(const double time) const
  {
    // The derivative of the polynomial through now and n past states is the extrapolation
    // of the n difference quotients.
    const std::vector<double> times = times_before(time);
    std::vector<double> weights = blended_extrapolation(times);
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] /= -times[i];
    return weights;
  }

  double
  TimeStepper::differentiate(const double time, const std::vector<double> &state)
  {
    const std::vector<double> weights = derivative_weights(time);

    std::fill(acceleration.begin(), acceleration.end(), 0);
    for (std::size_t i = 0; i < weights.size(); ++i)
      for (std::size_t vertex = 0; 3 * vertex < acceleration.size(); ++vertex)
        for (unsigned int d = 0; d < 3; ++d)
          acceleration[3 * vertex + d] +=
            weights[i] * (state[4 * vertex + d] - past[i].state[4 * vertex + d]);
    model.add_sources_at(time, acceleration);
    return std::accumulate(weights.begin(), weights.end(), 0.);
  }

  bool
  TimeStepper::is_plausible(const std::vector<double> &change,
                            const double step_length) const
  {
    // The extrapolation may miss by the flow's own size only if that moves nothing far.
    const double miss = largest_velocity(space, change);
    return miss <= peak_speed || miss * step_length <= model.mesh.mean_cell_size;
  }

  void
  TimeStepper::judge_prediction(const std::vector<double> &state,
                                const std::vector<double> &miss)
  {
    double size = 0, change = 0, missed = 0;
    for (std::size_t i = 0, end = space.outlet_index(0); i < end; i += 4)
      for (std::size_t j = i; j < i + 3; ++j)
        {
          size += state[j] * state[j];
          change += std::pow(state[j] - past[0].state[j], 2);
          missed += miss[j] * miss[j];
        }
    std::vector<double> sums{size, change, missed};
    mpi::sum(space.communicator(), sums);
    advection.judge_step(std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(sums[2]));
  }

  bool
  TimeStepper::try_step(const double time,
                        const std::vector<OutletState::Law> &laws,
                        Outcome &outcome)
  {
    std::optional<Timer::Scope> scope(std::in_place, timer, "Step: assemble");
    std::vector<double> state = predict(time, laws);
    const StepSize step{time - past[0].time, differentiate(time, state)};
    std::vector<double> rows;
    if (wall)
      wall->begin_step(space, past, derivative_weights(time));
    equations.assemble(state, acceleration, step, solver.matrix(), rows);
    const double residual = space.norm(rows);
    scope.reset();
    if (!std::isfinite(residual) || !std::isfinite(reference))
      return false;

    std::vector<double> change(state.size());
    if (residual > 0 && (reference > 0 || !model.physics.sources.empty()))
      {
        if (std::abs(step.rate - std::exchange(last_rate, step.rate)) > 0.3 * step.rate)
          solver.forget_factors();
        const double relative = residual / std::max(reference, residual);
        // What a solve leaves of the divergence shows in the pressure, divided by the
        // step.
        const double goal = settings.tolerance *
                            std::min(1., steps_at_tolerance * step.length / model.period);
        const double reduction = std::min(goal / relative, loosest_reduction);
        const StepSolver::Outcome solved =
          solver.solve(rows, step.rate, reduction,
                       settings.maximum_steps(Method::time_stepping), change);
        outcome.n_solves += solved.n_solves;
        outcome.n_iterations += solved.n_iterations;
        if (!(relative * solved.reduction <= settings.tolerance) ||
            !is_plausible(change, step.length))
          return false;
        outcome.residual = std::max(outcome.residual, relative * solved.reduction);
      }

    scope.emplace(timer, "Step: finish");
    reactions = equations.reactions(change);
    std::transform(state.begin(), state.end(), change.begin(), state.begin(),
                   std::minus<>());
    for (std::size_t vertex = 0; 3 * vertex < acceleration.size(); ++vertex)
      for (unsigned int d = 0; d < 3; ++d)
        acceleration[3 * vertex + d] -= step.rate * change[4 * vertex + d];
    equations.advance_subscales(state, acceleration, step.length);
    peak_speed = std::max(peak_speed, largest_velocity(space, state));
    if (!advection.is_fast && !advection.wants_to_lag() && are_long(steps_in_cycle))
      judge_prediction(state, change);
    shift_pressures(state, space.pressure_level[0]);
    std::vector<Point> tensions =
      wall ? wall->tensions(space, state) : std::vector<Point>();
    past.push_front({time, std::move(state), std::move(tensions)});
    past.resize(std::min<std::size_t>(past.size(), n_past_states));
    return true;
  }

  void
  TimeStepper::reach(const double time,
                     const LawsAt &laws_at,
                     const unsigned int n_splits,
                     Outcome &outcome)
  {
    if (try_step(time, laws_at(time), outcome))
      return;
    outcome.succeeded = n_splits < most_splits;
    ++outcome.n_splits;
    if (are_long(steps_in_cycle))
      advection.note_failed_step();

    // The next whole step must not extrapolate from states that lie close together.
    std::deque<Past> before = past;
    for (const double end : {(past[0].time + time) / 2, time})
      if (outcome.succeeded)
        reach(end, laws_at, n_splits + 1, outcome);
    if (outcome.succeeded)
      before.push_front(std::move(past.front()));
    past = std::move(before);
    past.resize(std::min<std::size_t>(past.size(), n_past_states));
  }

  TimeStepper::Outcome
  TimeStepper::advance(const double time)
  {
    Assert(time > past[0].time, dealii::ExcMessage("A step must go forwards."));
    // An outlet takes whole steps. Within one, its law's pressure goes linearly from that
    // which fits the last state.
    const std::vector<OutletState::Law> laws = outlets.next_laws();
    const std::vector<double> flows = space.outlet_flows({space, state().data()});
    const std::vector<double> pressures = space.outlet_pressures(state());
    const auto laws_at = [&, start = past[0].time](const double now) {
      std::vector<OutletState::Law> within = laws;
      for (unsigned int i = 0; i < laws.size(); ++i)
        within[i].pressure +=
          (time - now) / (time - start) *
          (pressures[i] - laws[i].resistance * flows[i] - laws[i].pressure);
      return within;
    };

    const bool is_from_rest = past.size() == 1 && largest_velocity(space, state()) == 0;
    Outcome outcome;
    reach(time, laws_at, 0, outcome);
    if (!outcome.succeeded)
      return outcome;
    const FieldView end(space, state().data());
    double wall_flow = 0;
    for (unsigned int face = 0; wall && face < model.roles.size(); ++face)
      if (space.wall->is_elastic[face] != 0)
        wall_flow += mpi::sum(space.communicator(), model.gauges[face].flow(end, 0));
    outlets.advance(space.outlet_flows(end), wall_flow);
    // The jump from rest says nothing of what comes next.
    if (is_from_rest)
      past.resize(1);
    return outcome;
  }

  Complex
  TimeStepper::central_over_backward(const double angle)
  {
    // Both are written in the slopes between one step and the next.
    const Complex delay = std::polar(1., -angle);
    return (1. + 1. / delay) / 2. / ((10. - 5. * delay + delay * delay) / 6.);
  }

  bool
  TimeStepper::are_long(const unsigned int n_steps) const
  {
    return peak_speed * model.period / model.mesh.mean_cell_size >
           trusted_cfl_number * n_steps;
  }

  void
  TimeStepper::begin_cycle(const unsigned int n_steps)
  {
    steps_in_cycle = n_steps;
    outlets.begin_cycle(n_steps);
  }

  MarchedOutlets::Imbalance
  TimeStepper::end_cycle(const std::vector<FaceSamples> &faces)
  {
    const MarchedOutlets::Imbalance imbalance = outlets.end_cycle(faces);
    for (Past &earlier : past)
      {
        earlier.time -= model.period;
        shift_pressures(earlier.state, imbalance.wall_pressure);
        add_tensions(
          space, [&](std::size_t) { return imbalance.wall_pressure; }, earlier);
      }
    return imbalance;
  }

  void
  TimeStepper::disturb(const double speed)
  {
    // Shear waves, which have no divergence, from a few cells to a few dozen long.
    constexpr unsigned int n_waves = 12;
    std::mt19937 generator(1);
    const auto random = [&] {
      return 2. * generator() / std::mt19937::max() - 1;
    };
    for (unsigned int wave = 0; wave < n_waves; ++wave)
      {
        const Point direction{{random(), random(), random()}};
        const Point across = cross(direction, Point{{random(), random(), random()}});
        const double length =
          model.mesh.mean_cell_size * 6 * std::pow(8., 1. * wave / n_waves);
        const double phase = pi * random();
        for (std::size_t vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
          if (space.is_prescribed[vertex] == 0)
            {
              const double along =
                dot(direction, model.mesh.vertices[vertex]) / norm(direction);
              const double size = speed * std::sqrt(2. / n_waves) *
                                  std::sin(2 * pi * along / length + phase);
              for (Past &earlier : past)
                for (unsigned int d = 0; d < 3; ++d)
                  earlier.state[4 * vertex + d] += size * across[d] / norm(across);
            }
      }
  }

  void
  TimeStepper::transfer(Archive &archive)
  {
    const DistributedMesh &mesh = model.mesh;
    std::size_t n_past = past.size();
    archive.numbers("stepper", n_past, peak_speed);
    past.resize(n_past, past[0]);
    for (std::size_t i = 0; i < n_past; ++i)
      {
        std::vector<double> &state = past[i].state;
        const std::string name = fmt::format("past_{}", i);
        std::vector<double> pressures(state.begin() + space.outlet_index(0), state.end());
        state.resize(space.outlet_index(0));
        archive.numbers(name + "_time", past[i].time);
        archive.spread(name, state, mesh.owned_numbers());
        archive.shared(name + "_outlets", pressures);
        if (space.wall)
          transfer_tensions(archive, name + "_tensions", space, past[i].tensions);
        if (mpi::is_root(space.communicator()))
          state.insert(state.end(), pressures.begin(), pressures.end());
      }
    std::vector<float> subscales = equations.cells.subscales();
    archive.spread("subscales", subscales, mesh.cell_numbers);
    equations.cells.set_subscales(subscales);
    outlets.transfer(archive);
    advection.transfer(archive);
  }
} // namespace hb_ns::marching
