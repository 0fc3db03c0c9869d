#pragma once

#include "boundary/outlets/star_model.h"
#include "orbit.h"

namespace hb_ns::network
{
  /**
   * A network around a 3D vessel. It is solved on its own fine grid, with a StarModel in
   * the vessel's place. Sources in that model make it agree, harmonic by harmonic, with
   * the vessel's last flows and pressures. The vessel in turn gets the network's flows at
   * its inlets, and at its outlets P = P_network + Z (Q - Q_network). Where nothing
   * changes any more, neither the model nor Z has a part in the result.
   */
  class Coupling
  {
  public:
    /// A face of the vessel through which blood flows.
    struct Cap
    {
      /// If it is on the network.
      std::optional<unsigned int> port;
      /// If it has a law of its own. A cap with neither has a given flow.
      const Outlet *outlet = nullptr;
    };

    /// What a port's cap is to have, in the case's units.
    struct Demand
    {
      /// Out of the vessel.
      Waveform flow;
      Waveform pressure;
    };

    static Entries
    entries();

    /// Takes the declared Network subsection.
    Coupling(const Section &section, const Units &units, Log &log);

    ~Coupling();

    /**
     * Puts the vessel into the network, and finds the first demands. `given_inflow` has
     * the harmonics of the caps with a given flow, together.
     */
    void
    connect(std::vector<Cap> caps,
            StarModel guess,
            std::vector<Complex> given_inflow,
            double period);

    /// Finds the demands anew, for what the vessel does at its caps.
    void
    exchange(const std::vector<CapSignals> &signals);

    /// Z at a port.
    Complex
    impedance(unsigned int port, unsigned int harmonic) const;

    /// The size in the case's units of the file's unit.
    double
    unit_of(Kind kind) const
    {
      return kind == Kind::pressure ? pressure_unit : flow_unit;
    }

    std::vector<NetworkCurve>
    curves() const
    {
      return curves_of(network, *orbit);
    }

    Network network;
    /// By port.
    std::vector<Demand> demands;

  private:
    class Vessel;

    /// `pressures` are the sources in the arms, by cap; `outflow` leaves the centre.
    void
    solve(const StarModel &model,
          const std::vector<std::vector<Complex>> &pressures,
          const std::vector<Complex> &outflow);

    void
    find_impedances();

    double pressure_unit = 1;
    double flow_unit = 1;
    std::vector<Cap> caps;
    StarModel guess;
    std::vector<Complex> given_inflow;
    /// One of the network's blocks.
    Vessel *vessel = nullptr;
    std::optional<Orbit> orbit;
    /// By port and harmonic.
    std::vector<std::vector<Complex>> impedances;
  };
} // namespace hb_ns::network
