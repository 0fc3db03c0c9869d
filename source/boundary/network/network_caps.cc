#include "base/text/text.h"
#include "boundary/boundary_conditions.h"
#include "mesh/geometry.h"
#include "network_port.h"

#include <deal.II/base/exceptions.h>
#include <fmt/core.h>

namespace hb_ns
{
  std::vector<unsigned int>
  BoundaryConditions::caps() const
  {
    std::vector<unsigned int> faces;
    for (unsigned int face = 0; face < patches.size(); ++face)
      if (role(face) == FaceRole::velocity || role(face) == FaceRole::outlet)
        faces.push_back(face);
    return faces;
  }

  StarModel
  BoundaryConditions::star_of_tubes() const
  {
    std::vector<double> areas;
    for (const unsigned int face : caps())
      areas.push_back(patches[face].area);
    StarModel model = StarModel::of_tubes(areas, enclosed_volume(*mesh), density,
                                          density * kinematic_viscosity);
    model.compliance = compliance().volume_per_pressure;
    return model;
  }

  bool
  BoundaryConditions::is_on_network(const unsigned int face) const
  {
    return dynamic_cast<const NetworkPort *>(conditions.at(face).get()) != nullptr;
  }

  void
  BoundaryConditions::connect_network(const Section &boundaries)
  {
    const network::Network &circuit = coupling->network;
    std::vector<network::Coupling::Cap> ends;
    std::vector<std::vector<std::string>> faces_of_port(circuit.ports.size());
    for (const unsigned int face : caps())
      if (const auto *port = dynamic_cast<const NetworkPort *>(conditions[face].get()))
        {
          ends.push_back({port->port});
          faces_of_port[port->port].push_back(patches[face].name);
        }
      else
        ends.push_back(
          {std::nullopt, role(face) == FaceRole::outlet ? &outlet(face) : nullptr});

    if (circuit.ports.empty())
      boundaries.reject(
        fmt::format("{} has no coupling blocks. Add external_solver_coupling_blocks, or "
                    "solve it alone with hb_ns network.",
                    circuit.file));
    for (unsigned int port = 0; port < circuit.ports.size(); ++port)
      if (faces_of_port[port].size() != 1)
        boundaries.reject(fmt::format(
          "The coupling block '{}' of {} {}. Give exactly one face Type = network with "
          "that Block.",
          circuit.ports[port].name, circuit.file,
          faces_of_port[port].empty() ? "is a loose end"
                                      : "is on the faces " + join(faces_of_port[port])));
    if (!has_outlet())
      boundaries.reject("A vessel in a network needs an outlet. Give one coupling block "
                        "the location inlet.");

    // The network's own inflows are still zero.
    std::vector<Complex> inflow(all_waveforms.empty() ? 1 : 64);
    for (unsigned int k = 0; k < inflow.size(); ++k)
      inflow[k] = driven.inflow(k);
    coupling->connect(ends, star_of_tubes(), inflow, cycle_length);
    n_given_waveforms = all_waveforms.size();
    record_network_waveforms();
  }

  void
  BoundaryConditions::record_network_waveforms()
  {
    all_waveforms.resize(n_given_waveforms);
    if (!coupling->network.depends_on_time && n_given_waveforms == 0)
      return;
    for (const unsigned int face : caps())
      if (const auto *port = dynamic_cast<const NetworkPort *>(conditions[face].get()))
        {
          const network::Coupling::Demand &demand = port->demand();
          if (role(face) == FaceRole::velocity)
            all_waveforms.push_back(
              {patches[face].name + "/Block", dimensions::flow,
               Waveform(
                 [flow = demand.flow](const double time) { return -flow.value(time); },
                 cycle_length, 1215)});
          else if (coupling->network.depends_on_time)
            all_waveforms.push_back(
              {patches[face].name + "/Block", dimensions::pressure, demand.pressure});
        }
  }

  void
  BoundaryConditions::exchange(const std::vector<CapSignals> &signals)
  {
    Assert(coupling != nullptr, dealii::ExcNotInitialized());
    AssertDimension(signals.size(), caps().size());
    coupling->exchange(signals);
    record_network_waveforms();
  }
} // namespace hb_ns
