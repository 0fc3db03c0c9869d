#include "marched_outlets.h"

#include "boundary/outlets/star.h"
#include "quantities/faces.h"
#include "solvers/errors.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace hb_ns::marching
{
  namespace
  {
    double
    mean_of(const std::vector<double> &values)
    {
      return std::accumulate(values.begin(), values.end(), 0.) / values.size();
    }

    /// For values at the ends of a cycle's steps, of which the last is that at t = 0.
    std::vector<Complex>
    harmonics_of_steps(std::vector<double> values)
    {
      std::rotate(values.begin(), values.end() - 1, values.end());
      return harmonics_of(values);
    }
  } // namespace

  MarchedOutlets::MarchedOutlets(FlowModel &model,
                                 const Discretization &space,
                                 const PartialField &guess)
    : model(model)
    , communicator(space.communicator())
    , period(model.period)
    , compliance(model.wall && !model.has_network ? model.wall->compliance : 0)
  {
    mpi::on_root(communicator, [&] {
      // A capacitor holds next to nothing of the harmonics beyond.
      constexpr unsigned int n_harmonics = 48;
      const BoundaryConditions &conditions = *model.conditions;
      std::vector<Complex> more_inflow;
      for (unsigned int k = 0; k < n_harmonics; ++k)
        more_inflow.push_back(conditions.inflow_harmonic(k));
      const auto take_outflow = [&](const unsigned int face) {
        CapSignals signals = face_signals(conditions.patch(face), guess);
        signals.flow.resize(n_harmonics);
        signals.pressure.resize(n_harmonics);
        for (unsigned int k = 0; k < n_harmonics; ++k)
          more_inflow[k] -= signals.flow[k];
        return signals;
      };
      for (unsigned int face = 0; face < model.roles.size(); ++face)
        if (conditions.is_elastic(face))
          take_outflow(face);

      std::vector<std::vector<Complex>> excess;
      std::vector<double> resistances;
      for (const OutletEquation &equation : space.outlets)
        {
          const Outlet &outlet = conditions.outlet(equation.face);
          auto [flow, pressure] = take_outflow(equation.face);
          for (unsigned int k = 0; k < n_harmonics; ++k)
            pressure[k] -= outlet.impedance(k) * flow[k] + outlet.source(k);
          branches.push_back({&outlet, equation.cap_resistance, flow});
          excess.push_back(pressure);
          resistances.push_back(equation.cap_resistance);
        }
      correct_orbits(excess, resistances, more_inflow);
    });
  }

  double
  MarchedOutlets::correct_orbits(const std::vector<std::vector<Complex>> &excess,
                                 const std::vector<double> &resistances,
                                 const std::vector<Complex> &more_inflow)
  {
    // The star has the changes of the flows and pressures.
    AssertDimension(excess.size(), branches.size());
    double mean_rise = 0;
    for (unsigned int k = 0; k < more_inflow.size() && !branches.empty(); ++k)
      {
        Star star{Complex(0, 2 * pi * k / period * compliance)};
        for (unsigned int i = 0; i < branches.size(); ++i)
          star.branches.push_back(
            {branches[i].outlet->impedance(k) + resistances[i], -excess[i][k]});
        const Complex rise = star.centre(more_inflow[k]);
        if (k == 0)
          mean_rise = rise.real();
        for (unsigned int i = 0; i < branches.size(); ++i)
          branches[i].orbit[k] += star.outflow(i, rise);
      }
    return mean_rise;
  }

  double
  MarchedOutlets::lasting_share() const
  {
    // All capacitors discharge together, as exp(-rate t / T).
    double conductance = 0;
    double capacitance = compliance;
    for (const Branch &branch : branches)
      {
        const auto admittance = [&](const unsigned int k) {
          return 1. / (branch.outlet->impedance(k) + branch.cap_resistance);
        };
        conductance += admittance(0).real();
        // Exact for an RCR, whose admittance gains s C / (1 + s Rp C).
        if (const Complex gain = admittance(1) - admittance(0); gain.imag() > 0)
          capacitance += std::norm(gain) / gain.imag() * period / (2 * pi);
      }
    const double rate = period * conductance / capacitance;
    return rate / std::expm1(rate);
  }

  void
  MarchedOutlets::begin_cycle(const unsigned int n_steps)
  {
    time_step = period / n_steps;
    mpi::on_root(communicator, [&] {
      for (Branch &branch : branches)
        {
          branch.orbit.resize((n_steps + 1) / 2);
          branch.state = branch.outlet->state(time_step, branch.orbit);
          // There are none, unless the cycle was interrupted.
          for (const double flow : branch.flows)
            branch.state->advance(flow);
        }
    });
  }

  std::vector<OutletState::Law>
  MarchedOutlets::next_laws()
  {
    std::vector<OutletState::Law> laws;
    mpi::on_root(communicator, [&] {
      for (const Branch &branch : branches)
        laws.push_back(branch.state->next_law());
    });
    mpi::broadcast(communicator, laws);
    return laws;
  }

  void
  MarchedOutlets::advance(const std::vector<double> &flows, const double wall_flow)
  {
    Assert(time_step > 0, dealii::ExcMessage("No cycle has begun."));
    wall_volume += time_step * wall_flow;
    mpi::on_root(communicator, [&] {
      for (unsigned int i = 0; i < branches.size(); ++i)
        {
          const OutletState::Law law = branches[i].state->next_law();
          branches[i].flows.push_back(flows[i]);
          branches[i].pressures.push_back(law.resistance * flows[i] + law.pressure);
          branches[i].state->advance(flows[i]);
        }
    });
  }

  std::vector<Complex>
  MarchedOutlets::excess_pressure(const Branch &branch) const
  {
    // By steps and not by Z, so that a periodic cycle has none at any step size.
    const std::unique_ptr<OutletState> periodic =
      branch.outlet->state(time_step, branch.orbit);
    std::vector<double> excess = branch.pressures;
    for (std::size_t step = 0; step < excess.size(); ++step)
      {
        const OutletState::Law law = periodic->next_law();
        excess[step] -= law.resistance * branch.flows[step] + law.pressure;
        periodic->advance(branch.flows[step]);
      }
    return harmonics_of_steps(excess);
  }

  std::vector<double>
  MarchedOutlets::vessel_resistances() const
  {
    const auto steady_flow = [](const Branch &branch) {
      const double flow = mean_of(branch.flows);
      return std::abs(flow) > 0.1 * mean_flow(branch.flows).size ? flow : 0;
    };
    std::optional<double> centre;
    for (const Branch &branch : branches)
      if (const double pressure = mean_of(branch.pressures); steady_flow(branch) > 0)
        centre = std::max(centre.value_or(pressure), pressure);

    std::vector<double> resistances;
    for (const Branch &branch : branches)
      {
        const double flow = steady_flow(branch);
        resistances.push_back(std::max(
          branch.cap_resistance,
          centre && flow != 0 ? (*centre - mean_of(branch.pressures)) / flow : 0));
      }
    return resistances;
  }

  void
  MarchedOutlets::exchange(const std::vector<FaceSamples> &faces,
                           std::vector<Complex> &more_inflow)
  {
    // What a step's error has spoilt in higher ones, the network does better without.
    const std::size_t n_harmonics = std::min<std::size_t>(more_inflow.size() / 2 + 1, 48);
    std::vector<CapSignals> signals;
    auto branch = branches.begin();
    for (const unsigned int face : model.conditions->caps())
      {
        CapSignals &cap = signals.emplace_back(CapSignals{
          harmonics_of(faces[face].flow), model.conditions->role(face) == FaceRole::outlet
                                            ? harmonics_of_steps((branch++)->pressures)
                                            : harmonics_of(faces[face].pressure)});
        cap.flow.resize(n_harmonics);
        cap.pressure.resize(n_harmonics);
      }
    for (unsigned int k = 0; k < n_harmonics; ++k)
      more_inflow[k] -= model.conditions->inflow_harmonic(k);
    model.exchange(signals);
    for (unsigned int k = 0; k < n_harmonics; ++k)
      more_inflow[k] += model.conditions->inflow_harmonic(k);
  }

  MarchedOutlets::Imbalance
  MarchedOutlets::end_cycle(const std::vector<FaceSamples> &faces)
  {
    Imbalance imbalance;
    mpi::on_root(communicator, [&] {
      if (branches.empty())
        return;
      // What the walls kept will not be kept again. A ramp in their volume has that flow
      // in every harmonic.
      std::vector<Complex> more_inflow(harmonics_of_steps(branches[0].flows).size(),
                                       wall_volume / period);
      if (model.has_network)
        exchange(faces, more_inflow);
      std::vector<std::vector<Complex>> excess;
      double largest_flow = 0;
      double largest_pressure = 0;
      for (Branch &branch : branches)
        {
          branch.orbit = harmonics_of_steps(branch.flows);
          excess.push_back(excess_pressure(branch));
          largest_flow = std::max(largest_flow, mean_flow(branch.flows).size);
          largest_pressure = std::max(largest_pressure, mean_flow(branch.pressures).size);
        }
      const double rise = correct_orbits(excess, vessel_resistances(), more_inflow);
      if (compliance > 0)
        imbalance.wall_pressure = lasting_share() * rise;

      for (unsigned int i = 0; i < branches.size(); ++i)
        {
          Branch &branch = branches[i];
          const double flow = branch.orbit[0].real() - mean_of(branch.flows);
          const double pressure =
            (branch.outlet->impedance(0) * flow - excess[i][0]).real();
          if (largest_flow > 0)
            imbalance.flow = std::max(
              imbalance.flow, std::abs(flow) / std::max(mean_flow(branch.flows).size,
                                                        least_flow_share * largest_flow));
          if (largest_pressure > 0)
            imbalance.pressure =
              std::max(imbalance.pressure, std::abs(pressure) / largest_pressure);
          branch.flows.clear();
          branch.pressures.clear();
        }
    });
    mpi::broadcast(communicator, imbalance);
    wall_volume = 0;
    return imbalance;
  }

  void
  MarchedOutlets::transfer_signals(Archive &archive)
  {
    std::vector<double> parts;
    for (const auto &[flow, pressure] : model.network_signals)
      for (std::size_t k = 0; k < flow.size(); ++k)
        parts.insert(parts.end(), {flow[k].real(), flow[k].imag(), pressure[k].real(),
                                   pressure[k].imag()});
    archive.shared("network_signals", parts);
    mpi::on_root(communicator, [&] {
      if (!archive.is_reading() || parts.empty())
        return;
      std::vector<CapSignals> signals(model.conditions->caps().size());
      for (std::size_t i = 0; i + 3 < parts.size(); i += 4)
        {
          CapSignals &cap = signals[i * signals.size() / parts.size()];
          cap.flow.emplace_back(parts[i], parts[i + 1]);
          cap.pressure.emplace_back(parts[i + 2], parts[i + 3]);
        }
      model.exchange(signals);
    });
  }

  void
  MarchedOutlets::transfer(Archive &archive)
  {
    if (compliance > 0 || model.has_network)
      archive.numbers("wall_volume", wall_volume);
    if (model.has_network)
      transfer_signals(archive);
    std::size_t n_branches = branches.size();
    mpi::broadcast(communicator, n_branches);
    for (std::size_t i = 0; i < n_branches; ++i)
      {
        Branch elsewhere{};
        Branch &branch = i < branches.size() ? branches[i] : elsewhere;
        std::vector<double> parts;
        for (const Complex &coefficient : branch.orbit)
          parts.insert(parts.end(), {coefficient.real(), coefficient.imag()});
        archive.shared(fmt::format("outlet_{}_orbit", i), parts);
        branch.orbit.resize(parts.size() / 2);
        for (std::size_t k = 0; k < branch.orbit.size(); ++k)
          branch.orbit[k] = {parts[2 * k], parts[2 * k + 1]};
        archive.shared(fmt::format("outlet_{}_flows", i), branch.flows);
        archive.shared(fmt::format("outlet_{}_pressures", i), branch.pressures);
      }
  }
} // namespace hb_ns::marching
