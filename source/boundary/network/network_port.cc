#include "network_port.h"

#include "base/text/text.h"
#include "boundary/condition_reader.h"
#include "boundary/inlets/profiled_inflow.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    class NetworkInlet : public ProfiledInflow, public NetworkPort
    {
    public:
      NetworkInlet(const ConditionInput &input, NetworkPort own_port)
        : ProfiledInflow(input)
        , NetworkPort(std::move(own_port))
      {
        factor = -1;
      }

      std::string
      describe(unsigned int, Log &) const override
      {
        return fmt::format("{}; {} profile", remark(), shape);
      }

    private:
      const Waveform &
      flow() const override
      {
        return demand().flow;
      }
    };

    /// In a march, Z is a resistance. The network has done all that needs a memory.
    class PortState : public OutletState
    {
    public:
      PortState(const NetworkPort &port, const double time_step)
        : port(port)
        , resistance(std::abs(port.coupling->impedance(port.port, 1)))
        , time_step(time_step)
      {
      }

      Law
      next_law() const override
      {
        const double time = (n_steps + 1) * time_step;
        return {resistance, port.demand().pressure.value(time) -
                              resistance * port.demand().flow.value(time)};
      }

      void
      advance(double /*flow*/) override
      {
        ++n_steps;
      }

    private:
      const NetworkPort &port;
      double resistance;
      double time_step;
      unsigned int n_steps = 0;
    };

    class NetworkOutlet : public Condition, public Outlet, public NetworkPort
    {
    public:
      explicit NetworkOutlet(NetworkPort own_port)
        : NetworkPort(std::move(own_port))
      {
      }

      FaceRole
      role() const override
      {
        return FaceRole::outlet;
      }

      Complex
      impedance(const unsigned int harmonic) const override
      {
        return coupling->impedance(port, harmonic);
      }

      Complex
      source(const unsigned int harmonic) const override
      {
        return demand().pressure.coefficient(harmonic) -
               impedance(harmonic) * demand().flow.coefficient(harmonic);
      }

      std::unique_ptr<OutletState>
      state(const double time_step, const std::vector<Complex> & /*flow*/) const override
      {
        return std::make_unique<PortState>(*this, time_step);
      }

      std::string
      describe(unsigned int, Log &) const override
      {
        return remark();
      }
    };

    std::unique_ptr<Condition>
    create_port(ConditionInput &input)
    {
      const Section &section = input.section();
      const auto &reader = dynamic_cast<const ConditionReader &>(input);
      if (!reader.coupling)
        section.reject("Type", "There is no network. Set Network/File.");
      const network::Network &circuit = reader.coupling->network;
      if (circuit.depends_on_time && circuit.period)
        input.require_period(*circuit.period, circuit.file);

      const std::string block =
        section.has("Block") ? section.text("Block") : reader.face_name();
      std::vector<std::string> names;
      for (unsigned int port = 0; port < circuit.ports.size(); ++port)
        {
          names.push_back(circuit.ports[port].name);
          if (names.back() == block && circuit.ports[port].feeds_model)
            return std::make_unique<NetworkInlet>(input,
                                                  NetworkPort{reader.coupling, port});
          if (names.back() == block)
            return std::make_unique<NetworkOutlet>(NetworkPort{reader.coupling, port});
        }
      section.reject(fmt::format("{} has no coupling block '{}'. {}", circuit.file, block,
                                 names.empty()
                                   ? "Add it to external_solver_coupling_blocks."
                                   : "Set Block to one of: " + join(names) + "."));
    }

    // The block decides which of two classes the condition is.
    const bool registered_network =
      Conditions::plugins()
        .emplace(
          "network",
          Conditions::Plugin{
            "A cap on the circuit of Network/File. One at a block's outlet gets that "
            "block's flow, with a profile; one at a block's inlet gets its pressure.",
            {{"Block", "", "The name of a coupling block; by default that of the face."},
             ProfiledInflow::profile_entry()},
            create_port})
        .second;
  } // namespace
} // namespace hb_ns
