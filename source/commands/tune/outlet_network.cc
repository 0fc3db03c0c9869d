#include "outlet_network.h"

#include <hb_ns/spectral/waveform.h>

#include <Eigen/QR>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /**
     * `change` has the logarithm of a factor on each subsection's resistances, then on
     * all time constants, then on the ratio of proximal to distal resistance. The last
     * counts a fifth, so that it moves only when the others cannot do the work.
     */
    std::vector<WindkesselValues>
    changed(std::vector<WindkesselValues> values, const Eigen::VectorXd &change)
    {
      const Eigen::VectorXd factors = change.array().exp();
      const Eigen::Index n_groups = values.size();
      for (Eigen::Index i = 0; i < n_groups; ++i)
        {
          auto &[proximal, capacitance, distal] = values[i];
          const double total = factors[i] * (proximal + distal);
          const double weighted = std::pow(factors[n_groups + 1], 0.2) * proximal;
          proximal = total * weighted / (weighted + distal);
          distal = total - proximal;
          capacitance *= factors[n_groups] / factors[i];
        }
      return values;
    }
  } // namespace

  std::vector<double>
  relative_misses(const Measurements &found, const Measurements &targets)
  {
    std::vector<double> misses;
    const auto add = [&](const std::optional<double> &value,
                         const std::optional<double> &target) {
      if (target)
        misses.push_back(*value / *target - 1);
    };
    add(found.systolic, targets.systolic);
    add(found.diastolic, targets.diastolic);
    for (unsigned int i = 0; i < targets.splits.size(); ++i)
      add(found.splits[i], targets.splits[i]);
    return misses;
  }

  Measurements
  OutletNetwork::predict(const std::vector<WindkesselValues> &values) const
  {
    Measurements result;
    result.splits.assign(values.size(), 0.);
    std::vector<Complex> new_pressure = pressure;
    for (unsigned int k = 0; k < pressure.size(); ++k)
      {
        // A branch's flow changes by (rise - offset) * admittance, and the changes
        // cancel.
        const Complex s(0, k * frequency);
        std::vector<Complex> offsets;
        std::vector<Complex> admittances;
        Complex weighted_offsets = 0;
        Complex total_admittance = 0;
        Complex total_flow = 0;
        for (const Branch &branch : branches)
          {
            Complex impedance = branch.impedance[k];
            Complex source = branch.source[k];
            if (branch.group)
              {
                const WindkesselValues &before = windkessels[*branch.group];
                const WindkesselValues &after = values[*branch.group];
                impedance *= after.impedance(s) / before.impedance(s);
                source *= (1. + s * before.distal * before.capacitance) /
                          (1. + s * after.distal * after.capacitance);
              }
            offsets.push_back((impedance - branch.impedance[k]) * branch.flow[k] +
                              source - branch.source[k]);
            admittances.push_back(1. / (impedance + branch.vessel_resistance));
            weighted_offsets += offsets.back() * admittances.back();
            total_admittance += admittances.back();
            total_flow += branch.flow[k];
          }
        const Complex rise = weighted_offsets / total_admittance;
        new_pressure[k] += rise;
        for (unsigned int i = 0; i < branches.size() && k == 0; ++i)
          if (branches[i].group)
            *result.splits[*branches[i].group] +=
              ((branches[i].flow[0] + (rise - offsets[i]) * admittances[i]) / total_flow)
                .real();
      }

    std::vector<double> samples(1000);
    for (unsigned int i = 0; i < samples.size(); ++i)
      samples[i] = fourier_sum(new_pressure, 2 * pi * i / samples.size());
    result.systolic = *std::max_element(samples.begin(), samples.end());
    result.diastolic = *std::min_element(samples.begin(), samples.end());
    return result;
  }

  std::vector<WindkesselValues>
  OutletNetwork::fit(const Measurements &targets) const
  {
    const auto misses_at = [&](const Eigen::VectorXd &change) -> Eigen::VectorXd {
      std::vector<double> misses =
        relative_misses(predict(changed(windkessels, change)), targets);
      return Eigen::Map<Eigen::VectorXd>(misses.data(), misses.size());
    };

    // Levenberg and Marquardt's method. The bound keeps unreachable targets from driving
    // values to zero or infinity.
    constexpr double difference = 1e-6;
    constexpr double largest_change = 7;
    const Eigen::Index size = windkessels.size() + 2;
    Eigen::VectorXd change = Eigen::VectorXd::Zero(size);
    double damping = 0.01;
    for (unsigned int step = 0; step < 100; ++step)
      {
        const Eigen::VectorXd misses = misses_at(change);
        Eigen::MatrixXd slopes(misses.size(), size);
        for (Eigen::Index j = 0; j < size; ++j)
          slopes.col(j) =
            (misses_at(change + difference * Eigen::VectorXd::Unit(size, j)) - misses) /
            difference;
        Eigen::MatrixXd normal = slopes.transpose() * slopes;
        normal.diagonal().array() += damping;
        const Eigen::VectorXd direction =
          normal.householderQr().solve(slopes.transpose() * misses);
        const Eigen::VectorXd trial =
          (change - direction / std::max(1., direction.norm()))
            .cwiseMin(largest_change)
            .cwiseMax(-largest_change);
        const bool is_better = misses_at(trial).norm() < misses.norm();
        damping = is_better ? std::max(damping / 3, 1e-5) : 4 * damping;
        if (is_better)
          change = trial;
      }
    return changed(windkessels, change);
  }
} // namespace hb_ns
