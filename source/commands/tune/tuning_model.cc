#include "tuning_model.h"

#include "boundary/outlets/star.h"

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
     * counts a fifth, so that it moves only when the others cannot do the work. Then
     * comes that on the modulus.
     */
    TunedValues
    changed(TunedValues values, const Eigen::VectorXd &change, const bool tunes_modulus)
    {
      const Eigen::VectorXd factors = change.array().exp();
      const Eigen::Index n_groups = values.windkessels.size();
      if (tunes_modulus)
        values.modulus_factor *= factors[n_groups + 2];
      for (Eigen::Index i = 0; i < n_groups; ++i)
        {
          auto &[proximal, capacitance, distal] = values.windkessels[i];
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
    add(found.pulse_pressure, targets.pulse_pressure);
    add(found.wave_speed, targets.wave_speed);
    for (unsigned int i = 0; i < targets.splits.size(); ++i)
      add(found.splits[i], targets.splits[i]);
    return misses;
  }

  TuningModel::TuningModel(const BoundaryConditions &conditions,
                           const PartialField &flow,
                           const std::vector<FaceWaveforms> &faces,
                           const unsigned int pressure_face,
                           const std::vector<std::vector<unsigned int>> &groups,
                           std::vector<WindkesselValues> windkessels)
    : solved{std::move(windkessels)}
    , conditions(conditions)
    , frequency(2 * pi / flow.period)
    , solved_compliance(conditions.compliance().volume_per_pressure)
    , flows(mean_flows(faces))
    , pressures(fine_samples(faces.at(pressure_face).pressure, flow.period))
  {
    const std::vector<CapSignals> signals = cap_signals(conditions, flow);
    const StarModel tubes = conditions.star_of_tubes();
    const StarModel star = tubes.fitted_to(signals, flow.period);
    centre_pressure = star.centre_pressure(signals, flow.period);

    const std::vector<unsigned int> caps = conditions.caps();
    for (std::size_t cap = 0; cap < caps.size(); ++cap)
      if (const unsigned int face = caps[cap]; conditions.role(face) == FaceRole::outlet)
        {
          Branch &branch = branches.emplace_back(
            Branch{face, std::nullopt, star.arms[cap], signals[cap].flow});
          for (unsigned int i = 0; i < groups.size(); ++i)
            if (std::count(groups[i].begin(), groups[i].end(), face) > 0)
              branch.group = i;
          // A given pressure behind an arm that the fit has left out would be a short
          // circuit.
          branch.arm.resistance += 1e-3 * tubes.arms[cap].resistance;
          for (unsigned int k = 0; k < flow.n_harmonics; ++k)
            {
              branch.impedance.push_back(conditions.outlet(face).impedance(k));
              branch.source.push_back(conditions.outlet(face).source(k));
            }
        }
  }

  Measurements
  TuningModel::predict(const TunedValues &values) const
  {
    Measurements result;
    result.splits.assign(values.windkessels.size(), 0.);
    const auto [compliance, wave_speed] =
      conditions.compliance({}, values.modulus_factor);
    result.wave_speed = wave_speed;

    // The star has the changes from the solve.
    std::vector<Complex> rise(centre_pressure.size());
    std::vector<MeanFlow> new_flows = flows;
    for (unsigned int k = 0; k < rise.size(); ++k)
      {
        const Complex s(0, k * frequency);
        Star star{s * compliance};
        for (const Branch &branch : branches)
          {
            Complex impedance = branch.impedance[k];
            Complex source = branch.source[k];
            if (branch.group)
              {
                const WindkesselValues &before = solved.windkessels[*branch.group];
                const WindkesselValues &after = values.windkessels[*branch.group];
                impedance *= after.impedance(s) / before.impedance(s);
                source *= (1. + s * before.distal * before.capacitance) /
                          (1. + s * after.distal * after.capacitance);
              }
            star.branches.push_back({impedance + branch.arm.impedance(s),
                                     (impedance - branch.impedance[k]) * branch.flow[k] +
                                       source - branch.source[k]});
          }
        rise[k] = star.centre(-s * (compliance - solved_compliance) * centre_pressure[k]);
        for (unsigned int i = 0; i < branches.size() && k == 0; ++i)
          new_flows[branches[i].face].net += star.outflow(i, rise[0]).real();
      }

    const std::vector<double> shares = flow_split(conditions.roles(), new_flows).shares;
    for (const Branch &branch : branches)
      if (branch.group && !shares.empty())
        *result.splits[*branch.group] += shares[branch.face];
    std::vector<double> samples = pressures;
    for (unsigned int i = 0; i < samples.size(); ++i)
      samples[i] += fourier_sum(rise, 2 * pi * i / samples.size());
    result.systolic = *std::max_element(samples.begin(), samples.end());
    result.diastolic = *std::min_element(samples.begin(), samples.end());
    result.pulse_pressure = *result.systolic - *result.diastolic;
    return result;
  }

  TunedValues
  TuningModel::fit(const Measurements &targets) const
  {
    const bool tunes_modulus = targets.wave_speed || targets.pulse_pressure;
    // A pulse pressure that is to give the modulus must not be met by the outlets'
    // capacitances.
    const bool tunes_outlets =
      targets.systolic || targets.diastolic ||
      std::any_of(targets.splits.begin(), targets.splits.end(),
                  [](const auto &split) { return split.has_value(); });
    const auto values_at = [&](Eigen::VectorXd change) {
      if (!tunes_outlets)
        change.head(change.size() - 1).setZero();
      if (targets.pulse_pressure && !targets.wave_speed)
        change.segment(change.size() - 3, 2).setZero();
      return changed(solved, change, tunes_modulus);
    };
    const auto misses_at = [&](const Eigen::VectorXd &change) -> Eigen::VectorXd {
      std::vector<double> misses = relative_misses(predict(values_at(change)), targets);
      return Eigen::Map<Eigen::VectorXd>(misses.data(), misses.size());
    };

    // Levenberg and Marquardt's method. The bound keeps unreachable targets from driving
    // values to zero or infinity.
    constexpr double difference = 1e-6;
    constexpr double largest_change = 7;
    const Eigen::Index size = solved.windkessels.size() + 3;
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
    return values_at(change);
  }
} // namespace hb_ns
