#include "cycle_map.h"

#include <fmt/core.h>

namespace hb_ns::network
{
  namespace
  {
    /// Below any flow, pressure or volume that matters in any units.
    constexpr double least_size = 1e-9;
  } // namespace

  CycleMap::CycleMap(const Network &network)
    : network(network)
  {
    for (const Network::Variable &variable : network.variables)
      first_guess.push_back(variable.initial_value);
    network.evaluate(0, first_guess, equations);
    if (equations.rests.size() != first_guess.size())
      throw std::logic_error("A block of " + network.file +
                             " has the wrong number of equations.");
    initial_state = Eigen::VectorXd::Zero(2 * first_guess.size());
    std::copy(equations.stores.begin(), equations.stores.end(), initial_state.begin());

    // At rest a stenosis has no resistance, and Newton's method could not start.
    for (std::size_t i = 0; i < first_guess.size(); ++i)
      if (first_guess[i] == 0 && network.variables[i].kind == Kind::flow)
        first_guess[i] = 1e-9;
    network.evaluate(0, first_guess, equations);
    if (const auto variable =
          matrix.factor(equations, reference_steps / equations.period, false))
      throw InputError(fmt::format(
        "{}: the circuit is singular: nothing decides {}. Look there for two pressures "
        "without a resistance between them, or for flows that are all given.",
        network.file, network.variables.at(*variable).name));
  }

  std::size_t
  CycleMap::kind_of(const unsigned int variable) const
  {
    return static_cast<std::size_t>(network.variables[variable].kind);
  }

  bool
  CycleMap::solve_step(const double time,
                       const double rate,
                       const Eigen::VectorXd &history,
                       std::vector<double> &values)
  {
    constexpr unsigned int most_iterations = 200;
    constexpr double tolerance = 1e-9;
    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
      {
        network.evaluate(time, values, equations);
        change.resize(values.size());
        for (std::size_t row = 0; row < change.size(); ++row)
          change[row] =
            rate * equations.stores[row] + equations.rests[row] - history[row];
        if (const auto variable = matrix.factor(equations, rate, iteration < 2))
          {
            culprit = *variable;
            return false;
          }
        matrix.solve(change);

        std::array<double, 3> now = sizes;
        for (unsigned int i = 0; i < values.size(); ++i)
          now[kind_of(i)] = std::max(now[kind_of(i)], std::abs(values[i]));
        double largest = 0;
        for (unsigned int i = 0; i < values.size() && !std::isnan(largest); ++i)
          if (const double share = std::abs(change[i]) / (now[kind_of(i)] + least_size);
              !(share <= largest))
            {
              largest = share;
              culprit = i;
            }
        if (largest < tolerance && iteration > 0)
          return true;
        if (std::isnan(largest))
          return false;

        // A valve can send whole steps to and fro for ever.
        const double length = iteration < 8 ? 1 : 0.5 / (1 + iteration % 3);
        for (unsigned int i = 0; i < values.size(); ++i)
          values[i] -= length * change[i];
      }
    return false;
  }

  void
  CycleMap::blame_row(const std::size_t row)
  {
    for (const Equations::Entry &entry : equations.entries)
      if (entry.row == row % first_guess.size() && entry.of_stored != 0)
        culprit = entry.variable;
  }

  bool
  CycleMap::advance(Eigen::VectorXd &state, const unsigned int n_steps)
  {
    const Eigen::Index size = first_guess.size();
    const double step_length = network.period.value_or(1) / n_steps;
    Eigen::VectorXd stored = state.head(size);
    Eigen::VectorXd rise = state.tail(size) * (reference_steps / n_steps);
    Eigen::VectorXd history(size);
    std::array<double, 3> reached{};
    steps.resize(n_steps);
    for (unsigned int step = 0; step < n_steps; ++step)
      {
        std::vector<double> &values = steps[step] =
          step == 0 ? first_guess : steps[step - 1];
        history = (1.5 * stored + 0.5 * rise) / step_length;
        if (!solve_step((step + 1) * step_length, 1.5 / step_length, history, values))
          return false;
        const Eigen::Map<const Eigen::VectorXd> now(equations.stores.data(), size);
        rise = now - stored;
        stored = now;
        for (unsigned int i = 0; i < size; ++i)
          {
            const std::size_t kind = kind_of(i);
            reached[kind] = std::max(reached[kind], std::abs(values[i]));
            sizes[kind] = std::max(sizes[kind], reached[kind]);
          }
      }
    state << stored, rise * (n_steps / reference_steps);
    first_guess = steps.back();
    sizes = reached;

    Eigen::VectorXd contents = Eigen::VectorXd::Zero(size), turnovers = contents;
    for (const Equations::Entry &entry : equations.entries)
      {
        const double typical = sizes[kind_of(entry.variable)] + least_size;
        contents[entry.row] += std::abs(entry.of_stored) * typical;
        turnovers[entry.row] += std::abs(entry.of_rest) * typical * n_steps * step_length;
      }
    // A store that fills for ever must not come to look settled beside its own size.
    scales = contents.cwiseMin(1e3 * turnovers + 1e-5 * contents).replicate(2, 1);
    return true;
  }
} // namespace hb_ns::network
