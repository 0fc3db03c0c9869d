#include "fast_jet.h"

#include <hb_ns/base/mpi.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Of the difference's size.
    double
    peak_of(const Waveform &first, const Waveform &second, const double period)
    {
      constexpr unsigned int n_instants = 200;
      double peak = 0;
      for (unsigned int n = 0; n < n_instants; ++n)
        {
          const double time = n * period / n_instants;
          peak = std::max(peak, std::abs(first.value(time) - second.value(time)));
        }
      return peak;
    }

    /// The peak at the vertex that is fastest in the mean square.
    double
    peak_speed(const DistributedMesh &mesh, const PeriodicField &flow)
    {
      PeriodicField fastest{flow.period, 3, flow.n_harmonics,
                            std::vector<Complex>(std::size_t{3} * flow.n_harmonics)};
      double most_energy = 0;
      for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
        {
          double energy = 0;
          for (unsigned int d = 0; d < 3; ++d)
            for (unsigned int k = 0; k < flow.n_harmonics; ++k)
              energy += (k == 0 ? 1 : 2) * std::norm(flow(vertex, d, k));
          if (energy > most_energy)
            {
              most_energy = energy;
              std::copy_n(&flow(vertex, 0, 0), fastest.coefficients.size(),
                          fastest.coefficients.begin());
            }
        }
      double peak = 0;
      const unsigned int n_instants = 4 * flow.n_harmonics;
      const bool has_fastest = most_energy == mpi::max(mesh.communicator(), most_energy);
      for (unsigned int n = 0; has_fastest && n < n_instants; ++n)
        {
          const std::vector<double> u = fastest.at_time(n * flow.period / n_instants);
          peak = std::max(peak, std::hypot(u[0], u[1], u[2]));
        }
      return mpi::max(mesh.communicator(), peak);
    }

    /// The largest values at any cap and instant.
    struct CapPeaks
    {
      CapPeaks(const FlowModel &model, const std::vector<FaceWaveforms> &faces)
      {
        const std::optional<unsigned int> inlet =
          main_inlet(model.roles, mean_flows(faces));
        for (unsigned int face = 0; inlet && face < faces.size(); ++face)
          if (is_cap(model.roles[face]))
            {
              const double own_flow = peak_of(faces[face].flow, Waveform(), model.period);
              flow = std::max(flow, own_flow);
              speed = std::max(speed, own_flow / model.conditions->patch(face).area);
              drop = std::max(drop, peak_of(faces[*inlet].pressure, faces[face].pressure,
                                            model.period));
            }
      }

      double flow = 0, speed = 0, drop = 0;
    };
  } // namespace

  std::optional<FastJet>
  find_fast_jet(const FlowModel &model,
                const PeriodicField &flow,
                const std::vector<FaceWaveforms> &faces)
  {
    FastJet jet{peak_speed(model.mesh, flow)};
    mpi::on_root(model.mesh.communicator(), [&] {
      const CapPeaks caps(model, faces);
      // Twice as fast as Poiseuille's flow on its axis. Slower ones are judged at the
      // caps.
      if (!(jet.speed > 4 * caps.speed && caps.drop > 0))
        return;
      const Fluid &fluid = model.physics.fluid;
      const double diameter = std::sqrt(4 * caps.flow / (pi * jet.speed));
      jet.reynolds_number =
        fluid.density * jet.speed * diameter / fluid.viscosity->nominal();
      // Borda and Carnot's balance of momentum.
      jet.pressure_drop_error =
        fluid.density * caps.speed * (jet.speed - caps.speed) / caps.drop;
    });
    mpi::broadcast(model.mesh.communicator(), jet);
    return jet.reynolds_number > highest_reynolds_number ? std::optional(jet)
                                                         : std::nullopt;
  }
} // namespace hb_ns
