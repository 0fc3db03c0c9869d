#include "coupling.h"

#include "sparse_lu.h"
#include "spectral/time_grid.h"

#include <algorithm>
#include <numeric>

namespace hb_ns::network
{
  namespace
  {
    /// Damps the swing of the arms' blood against the walls. At a sharp resonance, the
    /// least error of the star would make the exchanges diverge.
    double
    wall_resistance_of(const StarModel &model)
    {
      double mobility = 0;
      for (const StarModel::Arm &arm : model.arms)
        mobility += 1 / arm.inductance;
      return model.compliance > 0 ? 1 / std::sqrt(mobility * model.compliance) : 0;
    }
  } // namespace

  /// The StarModel as a block, in the network's units.
  class Coupling::Vessel : public Block
  {
  public:
    struct Arm
    {
      Wire wire;
      /// 1 if the wire's flow leaves the vessel, else -1.
      double sign;
      /// For a cap with a law of its own, which then has the pressure of its capacitor on
      /// the wire.
      std::optional<WindkesselValues> outlet;
      unsigned int cap;
      double resistance = 0;
      double inductance = 0;
      /// At the instants of an Orbit.
      std::vector<double> source = {};
    };

    void
    add_equations(Equations &y) const override
    {
      const std::size_t step =
        std::lround(y.time / y.period * Orbit::n_steps) % Orbit::n_steps;
      Term outflow = outflows[step];
      for (const Arm &arm : arms)
        {
          const Term flow = arm.sign * y[arm.wire.flow];
          outflow += flow;
          if (is_cut_out)
            y.add(y[arm.wire.pressure] + 1e-6 * arm.resistance * flow);
          else
            y.add(arm.inductance * flow, y[arm.wire.pressure] + arm.resistance * flow +
                                           arm.source[step] - y[centre]);
          if (arm.outlet)
            y.add(arm.outlet->distal * arm.outlet->capacitance * y[arm.wire.pressure],
                  y[arm.wire.pressure] - arm.outlet->distal * flow);
        }
      y.add(compliance * (y[centre] + wall_resistance * outflow),
            is_cut_out ? y[centre] : outflow);
    }

    /// Those of the ports come first, so their rows are too.
    std::vector<Arm> arms;
    unsigned int centre = 0;
    double compliance = 0;
    /// In series with it.
    double wall_resistance = 0;
    std::vector<double> outflows;
    /// Whether each port has a pressure of zero in the vessel's place.
    bool is_cut_out = false;
  };

  Entries
  Coupling::entries()
  {
    return {{"File", "",
             "The input file of svZeroDSolver, with a coupling block for each face of "
             "Type = network.",
             Entry::Kind::path},
            {"Pressure unit", "",
             "That of the file, such as mmHg, if it is not that of Units."},
            {"Flow unit", "",
             "Likewise, such as mL/s. Its times are in s, and its other units follow."}};
  }

  Coupling::Coupling(const Section &section, const Units &units, Log &log)
    : network(read_network(section.existing_path("File"), Use::coupled, log))
    , demands(network.ports.size())
  {
    const auto unit = [&](const std::string &entry, const Dimension &dimension) {
      if (!section.has(entry))
        return 1.;
      if (const std::string objection = units.objection(section.text(entry), dimension);
          !objection.empty())
        section.reject(entry, objection);
      return units.size_of(section.text(entry));
    };
    pressure_unit = unit("Pressure unit", dimensions::pressure);
    flow_unit = unit("Flow unit", dimensions::flow);
  }

  Coupling::~Coupling() = default;

  void
  Coupling::connect(std::vector<Cap> all_caps,
                    StarModel first_guess,
                    std::vector<Complex> inflow,
                    const double period)
  {
    caps = std::move(all_caps);
    guess = std::move(first_guess);
    given_inflow = std::move(inflow);
    network.period = period;
    const double resistance_unit = pressure_unit / flow_unit;

    auto block = std::make_unique<Vessel>();
    vessel = block.get();
    network.blocks.push_back(std::move(block));
    vessel->compliance = guess.compliance * resistance_unit;
    vessel->wall_resistance = wall_resistance_of(guess) / resistance_unit;
    vessel->centre =
      network.add_variable("the pressure in the 3D vessel", Kind::pressure);
    vessel->arms.resize(network.ports.size());
    std::vector<std::vector<Complex>> pressures(caps.size());
    for (unsigned int cap = 0; cap < caps.size(); ++cap)
      if (const auto &[port_number, outlet] = caps[cap]; port_number)
        {
          const Network::Port &port = network.ports[*port_number];
          vessel->arms[*port_number] = {port.wire, port.feeds_model ? -1. : 1.,
                                        std::nullopt, cap};
          // Elastic walls start with the blood that they hold at this pressure.
          network.variables[vessel->centre].initial_value +=
            network.variables[port.wire.pressure].initial_value / network.ports.size();
        }
      else if (outlet != nullptr)
        {
          const auto [proximal, capacitance, distal] =
            WindkesselValues::like(*outlet, period);
          const Wire wire{
            network.add_variable("the pressure behind a 3D outlet", Kind::pressure),
            network.add_variable("the flow through a 3D outlet", Kind::flow)};
          vessel->arms.push_back(
            {wire, 1,
             WindkesselValues{proximal / resistance_unit, capacitance * resistance_unit,
                              distal / resistance_unit},
             cap});
          for (unsigned int k = 0; k < given_inflow.size(); ++k)
            pressures[cap].push_back(outlet->source(k));
        }

    std::vector<Complex> outflow = given_inflow;
    for (Complex &flow : outflow)
      flow = -flow;
    solve(guess, pressures, outflow);
    find_impedances();
  }

  void
  Coupling::exchange(const std::vector<CapSignals> &signals)
  {
    const double period = *network.period;
    StarModel model = guess.fitted_to(signals, period);
    const std::vector<Complex> centre = model.centre_pressure(signals, period);

    // Too stiff a model only slows the exchanges down. Too soft a one lets them diverge,
    // and so does
    // an arm whose blood can swing freely against one of the network's capacitors.
    constexpr double damped_harmonics = 3;
    for (std::size_t cap = 0; cap < caps.size(); ++cap)
      {
        StarModel::Arm &arm = model.arms[cap];
        arm.inductance = std::max(arm.inductance, guess.arms[cap].inductance / 2);
        arm.resistance += damped_harmonics * 2 * pi / period * arm.inductance;
      }

    std::vector<std::vector<Complex>> pressures(caps.size(), centre);
    std::vector<Complex> outflow = given_inflow;
    outflow.resize(std::max(outflow.size(), centre.size()));
    for (Complex &flow : outflow)
      flow = -flow;
    for (unsigned int k = 0; k < centre.size(); ++k)
      {
        const Complex s(0, 2 * pi * k / period);
        Complex into_walls = 0;
        for (std::size_t cap = 0; cap < caps.size(); ++cap)
          {
            const Complex flow = signals[cap].flow[k];
            into_walls -= flow;
            pressures[cap][k] -= model.arms[cap].impedance(s) * flow;
            if (caps[cap].outlet == nullptr)
              pressures[cap][k] -= signals[cap].pressure[k];
            else
              pressures[cap][k] -=
                WindkesselValues::like(*caps[cap].outlet, period).impedance(s) * flow;
          }
        // No blood may be lost, whatever a solver's tolerance leaves of the mean.
        if (k > 0 && guess.compliance > 0)
          outflow[k] += into_walls - centre[k] / (wall_resistance_of(guess) +
                                                  1. / (s * guess.compliance));
      }
    solve(model, pressures, outflow);
  }

  void
  Coupling::solve(const StarModel &model,
                  const std::vector<std::vector<Complex>> &pressures,
                  const std::vector<Complex> &outflow)
  {
    const auto in_unit = [](std::vector<Complex> harmonics, const double unit) {
      harmonics.resize(std::clamp<std::size_t>(harmonics.size(), 1, Orbit::n_steps / 4));
      for (Complex &harmonic : harmonics)
        harmonic /= unit;
      return values_of(harmonics, Orbit::n_steps);
    };
    const double resistance_unit = pressure_unit / flow_unit;
    for (Vessel::Arm &arm : vessel->arms)
      {
        arm.resistance = model.arms[arm.cap].impedance(0).real() / resistance_unit +
                         (arm.outlet ? arm.outlet->proximal : 0);
        arm.inductance = model.arms[arm.cap].inductance / resistance_unit;
        arm.source = in_unit(pressures[arm.cap], pressure_unit);
      }
    vessel->outflows = in_unit(outflow, flow_unit);
    if (!orbit)
      orbit.emplace(network);
    orbit->find();

    std::vector<double> steps(Orbit::n_steps + 1);
    std::iota(steps.begin(), steps.end(), 0);
    const auto waveform = [&](const unsigned int variable, const double unit) {
      std::vector<double> values = orbit->curve(variable);
      values.push_back(values[0]);
      for (double &value : values)
        value *= unit;
      return Waveform(steps, values, *network.period);
    };
    for (unsigned int port = 0; port < demands.size(); ++port)
      {
        const Vessel::Arm &arm = vessel->arms[port];
        demands[port] = {waveform(arm.wire.flow, arm.sign * flow_unit),
                         waveform(arm.wire.pressure, pressure_unit)};
      }
  }

  void
  Coupling::find_impedances()
  {
    // Of the network's equations, linearised and averaged over the period, with the other
    // ports held.
    constexpr unsigned int n_instants = 20;
    constexpr unsigned int n_harmonics = 32;
    const double frequency = 2 * pi / *network.period;
    std::vector<Equations::Entry> entries;
    Equations equations;
    vessel->is_cut_out = true;
    for (unsigned int step = 0; step < Orbit::n_steps;
         step += Orbit::n_steps / n_instants)
      {
        network.evaluate(*network.period * (step + 1) / Orbit::n_steps,
                         orbit->states[step], equations);
        entries.insert(entries.end(), equations.entries.begin(), equations.entries.end());
      }
    vessel->is_cut_out = false;

    const unsigned int size = equations.rests.size();
    SparseLu matrix;
    const std::size_t first_row = size - 1 - (2 * vessel->arms.size() - demands.size());
    impedances.assign(demands.size(), {});
    for (unsigned int k = 0; k < n_harmonics; ++k)
      {
        // A closed loop takes no steady flow, so the mean is that of a slow rise.
        const Complex s = frequency * (k == 0 ? Complex(0.02) : Complex(0, k));
        // The real parts of all variables, then the imaginary parts.
        Equations parts;
        parts.rests.resize(2 * size);
        for (const auto &[row, variable, of_stored, of_rest] : entries)
          {
            const Complex entry = s * of_stored + of_rest;
            parts.entries.insert(parts.entries.end(),
                                 {{row, variable, 0, entry.real()},
                                  {row, size + variable, 0, -entry.imag()},
                                  {size + row, variable, 0, entry.imag()},
                                  {size + row, size + variable, 0, entry.real()}});
          }
        const bool is_singular = matrix.factor(parts, 0, false).has_value();
        for (unsigned int port = 0; port < demands.size(); ++port)
          {
            const Vessel::Arm &arm = vessel->arms[port];
            std::vector<double> answer(2 * size);
            answer[first_row + port] = 1;
            if (!is_singular)
              matrix.solve(answer);
            const auto at = [&](const unsigned int variable) {
              return Complex(answer[variable], answer[size + variable]);
            };
            // A port that takes no flow at all gets far more than the vessel's
            // resistance.
            const Complex impedance =
              is_singular || at(arm.wire.flow) == 0.
                ? 1e3 * arm.resistance
                : at(arm.wire.pressure) / (arm.sign * at(arm.wire.flow));
            impedances[port].push_back(
              pressure_unit / flow_unit *
              Complex(std::abs(impedance.real()), impedance.imag()));
          }
      }
  }

  Complex
  Coupling::impedance(const unsigned int port, const unsigned int harmonic) const
  {
    return impedances[port][std::min<std::size_t>(harmonic, impedances[port].size() - 1)];
  }
} // namespace hb_ns::network
