#include "flow_model.h"

#include "quantities/faces.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace hb_ns
{
  namespace
  {
    bool
    fixes_velocity(const FaceRole role)
    {
      return role == FaceRole::wall || role == FaceRole::velocity;
    }

  } // namespace

  FlowModel::FlowModel(const DistributedMesh &mesh,
                       const Mesh &whole_mesh,
                       BoundaryConditions *conditions,
                       Physics physics)
    : mesh(mesh)
    , whole_mesh(whole_mesh)
    , conditions(conditions)
    , physics(std::move(physics))
    , is_prescribed(mesh.vertices.size())
    , changing_conditions(conditions)
  {
    MPI_Comm communicator = mesh.communicator();
    std::vector<unsigned int> all_driven;
    if (mpi::is_root(communicator))
      {
        period = conditions->period();
        all_driven = conditions->driven_vertices();
        roles = conditions->roles();
        for (unsigned int face = 0; face < roles.size(); ++face)
          is_on_network.push_back(conditions->is_on_network(face) ? 1 : 0);
      }
    has_network =
      mpi::any(communicator, conditions != nullptr && conditions->network() != nullptr);
    mpi::broadcast(communicator, period);
    mpi::broadcast(communicator, all_driven);
    mpi::broadcast(communicator, roles);
    mpi::broadcast(communicator, is_on_network);
    gauges = distributed_gauges(mesh, roles.size());
    if (mpi::any(communicator, conditions != nullptr &&
                                 conditions->compliance().volume_per_pressure > 0))
      wall =
        std::make_shared<Membrane>(mesh, roles, conditions, this->physics.fluid.density);

    for (const FaceTriangle &triangle : mesh.triangles)
      if (fixes_velocity(roles[triangle.face]))
        for (const unsigned int vertex : triangle.vertices)
          is_prescribed[vertex] = 1;
    mesh.halo.update(is_prescribed.data());

    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      if (is_prescribed[vertex] != 0)
        if (const auto [place, end] = std::equal_range(
              all_driven.begin(), all_driven.end(), mesh.mesh_numbers[vertex]);
            place != end)
          driven_vertices.push_back(
            {static_cast<unsigned int>(place - all_driven.begin()), vertex});

    std::vector<double> n_free(roles.size());
    for (const FaceTriangle &triangle : mesh.triangles)
      for (const unsigned int vertex : triangle.vertices)
        n_free[triangle.face] += is_prescribed[vertex] == 0 ? 1 : 0;
    mpi::sum(communicator, n_free);
    mpi::on_root(communicator, [&] {
      for (unsigned int face = 0; face < roles.size(); ++face)
        if (roles[face] == FaceRole::outlet && n_free[face] == 0)
          throw InputError(
            fmt::format("{}: all vertices of the outlet \"{}\" lie on walls, so nothing "
                        "can flow through it. Refine the mesh there.",
                        whole_mesh.source, whole_mesh.faces[face].name));
      source_spectrum = {this->physics.sources, whole_mesh.vertices, period};
    });
    mpi::broadcast(communicator, source_spectrum.shares);
    if (source_spectrum.shares.empty())
      steady_acceleration = truncated_sources(TimeGrid(period, 1));
  }

  std::vector<Point>
  FlowModel::driven_velocities(const TimeGrid &time) const
  {
    std::vector<std::vector<Vector3<Complex>>> harmonics;
    for (unsigned int k = 0; k < time.n_harmonics(); ++k)
      harmonics.push_back(conditions->velocity_harmonic(k));

    std::vector<Point> velocities(harmonics[0].size() * time.n_points());
    std::vector<Complex> coefficients(time.n_harmonics());
    std::vector<double> values(time.n_points());
    for (std::size_t vertex = 0; vertex < harmonics[0].size(); ++vertex)
      for (unsigned int d = 0; d < 3; ++d)
        {
          for (unsigned int k = 0; k < time.n_harmonics(); ++k)
            coefficients[k] = harmonics[k][vertex][d];
          time.to_values(coefficients.data(), values.data());
          for (unsigned int n = 0; n < time.n_points(); ++n)
            velocities[vertex * time.n_points() + n][d] = values[n];
        }
    return velocities;
  }

  void
  FlowModel::add_sources_at(const double time, std::vector<double> &acceleration) const
  {
    AssertDimension(acceleration.size(), std::size_t{3} * mesh.n_owned());
    if (physics.sources.empty())
      return;
    if (source_spectrum.shares.empty())
      {
        std::transform(acceleration.begin(), acceleration.end(),
                       steady_acceleration.begin(), acceleration.begin(), std::plus<>());
        return;
      }
    mpi::collectively(mesh.communicator(), [&] {
      for (std::size_t vertex = 0; vertex < mesh.n_owned(); ++vertex)
        {
          const Point force =
            total_force(physics.sources, mesh.vertices[vertex], time, period);
          for (unsigned int d = 0; d < 3; ++d)
            acceleration[3 * vertex + d] -= force[d] / physics.fluid.density;
        }
    });
  }

  std::vector<double>
  FlowModel::truncated_sources(const TimeGrid &time) const
  {
    if (physics.sources.empty())
      return {};
    const TimeGrid fine(period, source_spectrum.n_samples(time.n_points()));
    std::vector<double> acceleration(std::size_t{3} * mesh.n_owned() * time.n_points());
    std::vector<double> samples(3 * fine.n_points());
    std::vector<Complex> coefficients(fine.n_harmonics());
    mpi::collectively(mesh.communicator(), [&] {
      for (std::size_t vertex = 0; vertex < mesh.n_owned(); ++vertex)
        {
          for (unsigned int n = 0; n < fine.n_points(); ++n)
            {
              const Point force = total_force(physics.sources, mesh.vertices[vertex],
                                              n * period / fine.n_points(), period);
              for (unsigned int d = 0; d < 3; ++d)
                samples[d * fine.n_points() + n] = -force[d] / physics.fluid.density;
            }
          for (unsigned int d = 0; d < 3; ++d)
            {
              fine.to_harmonics(&samples[d * fine.n_points()], coefficients.data());
              time.to_values(coefficients.data(),
                             &acceleration[(3 * vertex + d) * time.n_points()]);
            }
        }
    });
    return acceleration;
  }

  double
  FlowModel::truncation_error(const unsigned int n_points) const
  {
    double error = 0;
    mpi::on_root(mesh.communicator(),
                 [&] { error = conditions->truncation_error(n_points); });
    mpi::broadcast(mesh.communicator(), error);
    return std::max(error, source_spectrum.truncation_error(n_points));
  }

  double
  FlowModel::sampling_error(const unsigned int n_steps) const
  {
    double error = source_spectrum.truncation_error(n_steps - 1);
    mpi::on_root(mesh.communicator(), [&] {
      for (const BoundaryWaveform &waveform : conditions->waveforms())
        error = std::max(error, waveform.sampling_error(n_steps, period));
    });
    mpi::broadcast(mesh.communicator(), error);
    return error;
  }

  void
  FlowModel::exchange(const std::vector<CapSignals> &signals)
  {
    changing_conditions->exchange(signals);
    network_signals = signals;
  }

  void
  FlowModel::exchange(const PeriodicField &flow)
  {
    if (!has_network || flow.n_harmonics == 0)
      return;
    const PartialField on_faces = mesh.gather_on_faces(flow);
    mpi::on_root(mesh.communicator(),
                 [&] { exchange(cap_signals(*conditions, on_faces)); });
  }
} // namespace hb_ns
