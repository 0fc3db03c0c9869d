#include "state.h"

#include "quantities/faces.h"
#include "residual.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    std::vector<double>
    with_absolute_pressure(const Problem &problem, std::vector<double> state)
    {
      const std::vector<double> offsets = pressure_offsets(problem, state);
      for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        for (unsigned int n = 0; n < offsets.size(); ++n)
          state[problem.index(vertex, 3) + n] += offsets[n];
      for (std::size_t i = problem.outlet_index(0); i < state.size(); ++i)
        state[i] += offsets[i % offsets.size()];
      return state;
    }

    /**
     * A field does not hold the outlets' pressures, and Z Q + S would magnify its errors
     * by Z. These are the pressures with the smallest residual, so that a converged
     * state stays converged.
     */
    void
    fit_outlet_pressures(const Problem &problem, std::vector<double> &state)
    {
      const TimeGrid &time = problem.time;
      std::vector<double> rows;
      Residual(problem).evaluate(state, rows);

      // The weighted momentum rows, projected on each outlet's normals.
      std::vector<double> weighted(rows.size());
      for (const OutletEquation &outlet : problem.outlets)
        for (const FaceGauge::Node &node : outlet.gauge.nodes)
          for (std::size_t i = problem.index(node.vertex);
               i < problem.index(node.vertex, 3); ++i)
            weighted[i] = problem.weights[node.vertex].momentum * rows[i];
      const std::vector<double> forces = problem.outlet_flows({problem, weighted.data()});
      if (!mpi::is_root(problem.communicator()))
        return;

      std::vector<Complex> force(time.n_harmonics());
      std::vector<Complex> own_row(time.n_harmonics());
      std::vector<Complex> pressure(time.n_harmonics());
      for (unsigned int i = 0; i < problem.outlets.size(); ++i)
        {
          const OutletEquation &outlet = problem.outlets[i];
          time.to_harmonics(&forces[i * time.n_points()], force.data());
          time.to_harmonics(&rows[problem.outlet_index(i)], own_row.data());
          time.to_harmonics(&state[problem.outlet_index(i)], pressure.data());
          for (unsigned int k = 0; k < time.n_harmonics(); ++k)
            if (outlet.impedance[k] != 0.)
              {
                const Complex slope = outlet.row_scale(k);
                pressure[k] -= (force[k] + std::conj(slope) * own_row[k]) /
                               (1 / outlet.cap_resistance + std::norm(slope));
              }
          time.to_values(pressure.data(), &state[problem.outlet_index(i)]);
        }
    }

    /// Takes those of a flow, unless walls at rest are the better guess: a membrane
    /// magnifies the roughness of velocities from another mesh.
    void
    fit_wall_velocities(const Problem &problem,
                        std::vector<Complex> flow,
                        std::vector<double> &state)
    {
      const std::size_t n_harmonics = problem.time.n_harmonics();
      std::vector<double> moving = state;
      for (const Membrane::Node &node : problem.wall->nodes)
        for (unsigned int d = 0; d < 3; ++d)
          {
            Complex *const series =
              &flow[(std::size_t{4} * node.vertex + d) * n_harmonics];
            series[0] = 0;
            problem.time.to_values(series, &moving[problem.index(node.vertex, d)]);
          }
      Residual residual(problem);
      std::vector<double> rows;
      const double at_rest = residual.evaluate(state, rows);
      if (residual.evaluate(moving, rows) < at_rest)
        state = std::move(moving);
    }
  } // namespace

  PeriodicField
  as_harmonics(const Problem &problem,
               const std::vector<double> &values,
               const unsigned int n_components)
  {
    const TimeGrid &time = problem.time;
    const std::size_t n_series = std::size_t{n_components} * problem.mesh.n_owned();
    std::vector<Complex> owned(n_series * time.n_harmonics());
    for (std::size_t i = 0; i < n_series; ++i)
      if (const double *const series = &values[i * time.n_points()];
          std::any_of(series, series + time.n_points(),
                      [](const double value) { return value != 0; }))
        time.to_harmonics(series, &owned[i * time.n_harmonics()]);
    return {time.period(), n_components, time.n_harmonics(), std::move(owned)};
  }

  std::vector<double>
  pressure_offsets(const Discretization &space, const std::vector<double> &state)
  {
    if (!space.outlets.empty())
      return space.pressure_level;
    const std::vector<double> &volumes = space.mesh.vertex_volumes;
    const double volume =
      mpi::sum(space.communicator(), std::accumulate(volumes.begin(), volumes.end(), 0.));
    std::vector<double> offsets(space.n_points);
    for (unsigned int vertex = 0; vertex < volumes.size(); ++vertex)
      for (unsigned int n = 0; n < offsets.size(); ++n)
        offsets[n] -= volumes[vertex] / volume * state[space.index(vertex, 3) + n];
    mpi::sum(space.communicator(), offsets);
    return offsets;
  }

  std::vector<FaceSamples>
  face_samples(const FlowModel &model,
               const Layout &layout,
               const std::vector<double> &state)
  {
    AssertDimension(state.size(), layout.vector_size());
    const FieldView field(layout, state.data());
    std::vector<FaceSamples> faces(model.roles.size());
    for (unsigned int face = 0; face < faces.size(); ++face)
      if (!model.is_rigid(face))
        {
          for (unsigned int n = 0; n < layout.n_points; ++n)
            {
              faces[face].flow.push_back(model.gauges[face].flow(field, n));
              faces[face].pressure.push_back(model.gauges[face].pressure(field, n));
            }
          mpi::sum(layout.communicator(), faces[face].flow);
          mpi::sum(layout.communicator(), faces[face].pressure);
        }
    return faces;
  }

  bool
  is_laminar(const FlowModel &model, const std::vector<FaceSamples> &faces)
  {
    constexpr double most_reynolds_number = 1500;
    bool is_fast = false;
    for (unsigned int face = 0; model.conditions != nullptr && face < faces.size();
         ++face)
      if (is_cap(model.roles[face]))
        for (const double flow : faces[face].flow)
          is_fast |=
            !(model.conditions->reynolds_number(face, flow) < most_reynolds_number);
    return !mpi::any(model.mesh.communicator(), is_fast);
  }

  PeriodicField
  flow_of(const Problem &problem, const std::vector<double> &state)
  {
    return as_harmonics(problem, with_absolute_pressure(problem, state), 4);
  }

  PeriodicField
  reactions_of(const Problem &problem, const std::vector<double> &state)
  {
    const std::vector<double> forces =
      Residual(problem).reactions(with_absolute_pressure(problem, state));
    return as_harmonics(problem, forces, 3);
  }

  void
  set_flow(const Problem &problem, const PeriodicField &flow, std::vector<double> &state)
  {
    AssertDimension(state.size(), problem.vector_size());
    const TimeGrid &time = problem.time;
    const std::vector<Complex> owned =
      with_harmonics(flow, time.n_harmonics()).coefficients;
    for (std::size_t vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      {
        for (unsigned int component = problem.is_prescribed[vertex] != 0 ? 3 : 0;
             component < 4; ++component)
          time.to_values(&owned[(4 * vertex + component) * time.n_harmonics()],
                         &state[problem.index(vertex, component)]);
        for (unsigned int n = 0; n < time.n_points(); ++n)
          state[problem.index(vertex, 3) + n] -= problem.pressure_level[n];
      }
    fit_outlet_pressures(problem, state);
    if (problem.wall)
      fit_wall_velocities(problem, owned, state);
  }

  double
  mean_speed(const Problem &problem, const std::vector<double> &state)
  {
    std::vector<double> sums(2);
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      {
        const auto first = state.begin() + problem.index(vertex);
        const double volume = problem.mesh.vertex_volumes[vertex];
        sums[0] += volume * std::transform_reduce(
                              first, first + 3 * problem.time.n_points(), first, 0.);
        sums[1] += volume * problem.time.n_points();
      }
    mpi::sum(problem.communicator(), sums);
    return std::sqrt(sums[0] / sums[1]);
  }
} // namespace hb_ns
