#include "carrying_flow.h"

#include "quantities/faces.h"

#include <hb_ns/base/mpi.h>

namespace hb_ns::transport
{
  namespace
  {
    /// Velocity, and the pressure less that of one vertex, which single precision needs.
    std::vector<double>
    state_of(const Problem &problem, const PeriodicField &flow)
    {
      const unsigned int n_harmonics = problem.time.n_harmonics();
      std::vector<Complex> owned = with_harmonics(flow, n_harmonics).coefficients;
      std::vector<Complex> level(n_harmonics);
      for (unsigned int k = 0; k < n_harmonics && !owned.empty(); ++k)
        level[k] = owned[3 * n_harmonics + k];
      mpi::broadcast(problem.communicator(), level);
      for (std::size_t vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        for (unsigned int k = 0; k < n_harmonics; ++k)
          owned[(4 * vertex + 3) * n_harmonics + k] -= level[k];
      std::vector<double> state(problem.vector_size());
      for (std::size_t series = 0; series * n_harmonics < owned.size(); ++series)
        problem.time.to_values(&owned[series * n_harmonics],
                               &state[series * problem.time.n_points()]);
      return state;
    }
  } // namespace

  CarryingFlow::CarryingFlow(const FlowModel &model,
                             const PeriodicField &flow,
                             const unsigned int n_points)
    : problem(discretize(model, n_points).first)
    , fields(problem, problem.time.frequency())
  {
    AssertDimension(flow.n_vertices(), model.mesh.n_owned());
    AssertDimension(flow.n_components, 4);
    MPI_Comm communicator = problem.communicator();
    fields.load(state_of(problem, flow), problem.known_acceleration);

    double throughput = 0;
    for (unsigned int face = 0; face < model.roles.size(); ++face)
      if (is_cap(model.roles[face]))
        {
          Cap &cap = caps.emplace_back(
            Cap{face,
                model.conditions != nullptr ? model.conditions->patch(face).name : "",
                {},
                {}});
          mpi::broadcast(communicator, cap.name);
          // The integrals of N_A u . n, which make the flux of a scalar exact.
          std::map<unsigned int, std::vector<double>> fluxes;
          for (const FaceTriangle &triangle : model.mesh.triangles)
            for (const unsigned int vertex : triangle.vertices)
              if (triangle.face == face && vertex < model.mesh.n_owned())
                {
                  fluxes[vertex].resize(n_points);
                  for (unsigned int n = 0; n < n_points; ++n)
                    for (const unsigned int other : triangle.vertices)
                      fluxes[vertex][n] +=
                        dot(model.mesh.area_vector(triangle), fields.velocity(other, n)) /
                        (other == vertex ? 6 : 12);
                }
          for (const auto &[vertex, values] : fluxes)
            {
              cap.vertices.push_back(vertex);
              cap.fluxes.insert(cap.fluxes.end(), values.begin(), values.end());
            }
          for (const double flux : cap.fluxes)
            {
              cap.mean_flow += flux / n_points;
              cap.mean_outflow += std::max(flux, 0.) / n_points;
            }
          cap.mean_flow = mpi::sum(communicator, cap.mean_flow);
          cap.mean_outflow = mpi::sum(communicator, cap.mean_outflow);
          throughput += cap.mean_outflow;
        }

    // Without a mean flow, as in breathing, fresh fluid enters everywhere.
    bool has_inlet = false;
    for (Cap &cap : caps)
      {
        cap.is_inlet = -cap.mean_flow > 0.01 * cap.mean_outflow + 1e-6 * throughput;
        has_inlet = has_inlet || -cap.mean_flow > 0.01 * throughput;
      }
    for (Cap &cap : caps)
      cap.is_inlet = cap.is_inlet ||
                     (!has_inlet && cap.mean_outflow - cap.mean_flow > 1e-6 * throughput);
  }
} // namespace hb_ns::transport
