#include "orbit.h"

#include "cycle_map.h"

#include <Eigen/QR>
#include <fmt/core.h>

#include <deque>

namespace hb_ns::network
{
  class Orbit::Search
  {
  public:
    explicit Search(const Network &network)
      : map(network)
      , state(map.initial_state)
    {
    }

    /// Returns the number of cycles that it took, or nothing.
    std::optional<unsigned int>
    converge(const unsigned int n_steps, const double tolerance)
    {
      constexpr unsigned int most_cycles = 400;
      std::optional<Secant> last;
      double last_miss = 0;
      Eigen::VectorXd weights;
      for (unsigned int cycle = 1; cycle <= most_cycles; ++cycle)
        {
          Eigen::VectorXd end = state;
          const bool is_solved = map.advance(end, n_steps);
          if (!is_solved && !last)
            return std::nullopt;
          // Mixtures need one norm for all their cycles.
          if (cycle <= 10)
            weights = (map.scales.array() > 0).select(map.scales.cwiseInverse(), 0);
          const Secant now{end, end - state};
          Eigen::Index worst = 0;
          const double miss = weights.cwiseProduct(now.drift).cwiseAbs().maxCoeff(&worst);
          if (is_solved && miss < tolerance)
            return cycle;
          if (is_solved)
            map.blame_row(worst);

          // A mixture has led astray. A plain cycle is always safe.
          if (last && (!is_solved || (miss > 10 * last_miss && !secants.empty())))
            {
              state = last->end;
              secants.clear();
              last.reset();
              continue;
            }
          if (last)
            secants.push_back({now.end - last->end, now.drift - last->drift});
          if (secants.size() > most_secants)
            secants.pop_front();
          last = now;
          last_miss = miss;
          state = mixture(now, weights);
        }
      return std::nullopt;
    }

    CycleMap map;

  private:
    /// The end of a cycle and its difference from the start, or the changes in both from
    /// one cycle to another.
    struct Secant
    {
      Eigen::VectorXd end;
      Eigen::VectorXd drift;
    };

    static constexpr std::size_t most_secants = 12;

    /// The end of that mixture of cycles which drifts least.
    Eigen::VectorXd
    mixture(const Secant &now, const Eigen::VectorXd &weights) const
    {
      Eigen::VectorXd end = now.end;
      if (secants.empty())
        return end;
      Eigen::MatrixXd drifts(end.size(), secants.size());
      Eigen::VectorXd lengths(secants.size());
      for (std::size_t j = 0; j < secants.size(); ++j)
        {
          // The newest count most, where several tell the same.
          lengths[j] = (weights.cwiseProduct(secants[j].drift).norm() + 1e-10) *
                       std::pow(2., secants.size() - j);
          drifts.col(j) = weights.cwiseProduct(secants[j].drift) / lengths[j];
        }
      Eigen::MatrixXd normal = drifts.transpose() * drifts;
      normal.diagonal().array() += 1e-12;
      const Eigen::VectorXd shares = normal.householderQr().solve(
        drifts.transpose() * weights.cwiseProduct(now.drift));
      for (std::size_t j = 0; j < secants.size(); ++j)
        end -= shares[j] / lengths[j] * secants[j].end;

      // A drift that never changes would send the state beyond all precision.
      constexpr double most_cycles_skipped = 1e6;
      const double leap = weights.cwiseProduct(end - now.end).norm();
      const double longest = most_cycles_skipped * weights.cwiseProduct(now.drift).norm();
      return leap > longest ? now.end + longest / leap * (end - now.end) : end;
    }

    Eigen::VectorXd state;
    /// They outlive a search, because a network that has changed a little drifts much as
    /// before.
    std::deque<Secant> secants;
  };

  Orbit::Orbit(const Network &network)
    : search(std::make_unique<Search>(network))
  {
  }

  Orbit::~Orbit() = default;

  void
  Orbit::find()
  {
    if (states.empty())
      n_cycles += search->converge(n_steps / 8, 1e-5).value_or(0);
    const Network &network = search->map.network;
    const std::optional<unsigned int> count = search->converge(n_steps, 1e-7);
    if (!count)
      throw InputError(
        fmt::format("{}: the circuit has no periodic state: {} does not settle. Look for "
                    "a flow that cannot leave, and check the units of the values.",
                    network.file, network.variables.at(search->map.culprit).name));
    n_cycles += *count;
    states = search->map.steps;
  }

  std::vector<double>
  Orbit::curve(const unsigned int variable) const
  {
    std::vector<double> values(n_steps);
    for (unsigned int step = 0; step < n_steps; ++step)
      values[(step + 1) % n_steps] = states[step][variable];
    return values;
  }

  std::vector<NetworkCurve>
  curves_of(const Network &network, const Orbit &orbit)
  {
    std::vector<NetworkCurve> curves;
    for (const auto &[name, variable] : network.columns)
      curves.push_back({name, network.variables[variable].kind, orbit.curve(variable)});
    return curves;
  }
} // namespace hb_ns::network
