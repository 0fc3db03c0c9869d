#include "marched_outlets.h"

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

    double
    mean_size(const std::vector<double> &values)
    {
      double sum = 0;
      for (const double value : values)
        sum += std::abs(value);
      return sum / values.size();
    }

    /// For values at the ends of a cycle's steps, of which the last is that at t = 0.
    std::vector<Complex>
    harmonics_of_steps(std::vector<double> values)
    {
      std::rotate(values.begin(), values.end() - 1, values.end());
      return harmonics_of(values);
    }
  } // namespace

  MarchedOutlets::MarchedOutlets(const FlowModel &model,
                                 const Problem &problem,
                                 const PartialField &guess)
    : coupled(model.has_network ? model.conditions : nullptr)
    , has_network(model.has_network)
    , communicator(problem.communicator())
    , period(model.period)
    , compliance(model.wall && !has_network ? model.wall->compliance : 0)
  {
    mpi::on_root(communicator, [&] {
      // A capacitor holds next to nothing of the harmonics beyond.
      constexpr unsigned int n_harmonics = 48;
      const BoundaryConditions &conditions = *model.conditions;
      std::vector<Complex> more_inflow;
      for (unsigned int k = 0; k < n_harmonics; ++k)
        more_inflow.push_back(conditions.inflow_harmonic(k));
      for (unsigned int face = 0; face < model.roles.size(); ++face)
        for (std::size_t v = 0; v < conditions.wall_materials(face).size(); ++v)
          for (unsigned int k = 0; k < std::min(guess.n_harmonics, n_harmonics); ++k)
            for (unsigned int d = 0; d < 3; ++d)
              more_inflow[k] -= conditions.patch(face).vertex_normals[v][d] *
                                guess(conditions.patch(face).vertices[v], d, k);

      std::vector<std::vector<Complex>> excess;
      std::vector<double> resistances;
      for (const OutletEquation &equation : problem.outlets)
        {
          const Outlet &outlet = conditions.outlet(equation.face);
          const Patch &cap = conditions.patch(equation.face);
          std::vector<Complex> flow(n_harmonics);
          std::vector<Complex> pressure(n_harmonics);
          for (unsigned int k = 0; k < n_harmonics; ++k)
            {
              for (unsigned int v = 0; v < cap.vertices.size() && k < guess.n_harmonics;
                   ++v)
                {
                  for (unsigned int d = 0; d < 3; ++d)
                    flow[k] += cap.vertex_normals[v][d] * guess(cap.vertices[v], d, k);
                  pressure[k] += cap.vertex_areas[v] / cap.area *
                                 guess(cap.vertices[v], pressure_component, k);
                }
              pressure[k] -= outlet.impedance(k) * flow[k] + outlet.source(k);
              more_inflow[k] -= flow[k];
            }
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
    // If the star's centre rises by c, a branch gains the flow (c + excess) / (Z + R).
    std::vector<Complex> admittances(branches.size());
    double mean_rise = 0;
    for (unsigned int k = 0; k < more_inflow.size() && !branches.empty(); ++k)
      {
        const Complex of_walls(0, 2 * pi * k / period * compliance);
        Complex flow = more_inflow[k] + of_walls * excess[0][k];
        for (unsigned int i = 0; i < branches.size(); ++i)
          {
            admittances[i] = 1. / (branches[i].outlet->impedance(k) + resistances[i]);
            flow -= admittances[i] * (excess[i][k] - excess[0][k]);
          }
        const Complex rise =
          flow / std::accumulate(admittances.begin(), admittances.end(), of_walls);
        if (k == 0)
          mean_rise = (rise - excess[0][0]).real();
        for (unsigned int i = 0; i < branches.size(); ++i)
          branches[i].orbit[k] += admittances[i] * (rise + (excess[i][k] - excess[0][k]));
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
      return std::abs(flow) > 0.1 * mean_size(branch.flows) ? flow : 0;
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
    signals.clear();
    auto branch = branches.begin();
    for (const unsigned int face : coupled->caps())
      {
        CapSignals &cap = signals.emplace_back(CapSignals{
          harmonics_of(faces[face].flow), coupled->role(face) == FaceRole::outlet
                                            ? harmonics_of_steps((branch++)->pressures)
                                            : harmonics_of(faces[face].pressure)});
        cap.flow.resize(n_harmonics);
        cap.pressure.resize(n_harmonics);
      }
    for (unsigned int k = 0; k < n_harmonics; ++k)
      more_inflow[k] -= coupled->inflow_harmonic(k);
    coupled->exchange(signals);
    for (unsigned int k = 0; k < n_harmonics; ++k)
      more_inflow[k] += coupled->inflow_harmonic(k);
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
      if (coupled != nullptr)
        exchange(faces, more_inflow);
      std::vector<std::vector<Complex>> excess;
      double largest_flow = 0;
      double largest_pressure = 0;
      for (Branch &branch : branches)
        {
          branch.orbit = harmonics_of_steps(branch.flows);
          excess.push_back(excess_pressure(branch));
          largest_flow = std::max(largest_flow, mean_size(branch.flows));
          largest_pressure = std::max(largest_pressure, mean_size(branch.pressures));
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
              imbalance.flow, std::abs(flow) / std::max(mean_size(branch.flows),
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
    for (const auto &[flow, pressure] : signals)
      for (std::size_t k = 0; k < flow.size(); ++k)
        parts.insert(parts.end(), {flow[k].real(), flow[k].imag(), pressure[k].real(),
                                   pressure[k].imag()});
    archive.shared("network_signals", parts);
    mpi::on_root(communicator, [&] {
      if (!archive.is_reading() || parts.empty())
        return;
      signals.assign(coupled->caps().size(), {});
      for (std::size_t i = 0; i + 3 < parts.size(); i += 4)
        {
          CapSignals &cap = signals[i * signals.size() / parts.size()];
          cap.flow.emplace_back(parts[i], parts[i + 1]);
          cap.pressure.emplace_back(parts[i + 2], parts[i + 3]);
        }
      coupled->exchange(signals);
    });
  }

  void
  MarchedOutlets::transfer(Archive &archive)
  {
    if (compliance > 0 || has_network)
      archive.numbers("wall_volume", wall_volume);
    if (has_network)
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
