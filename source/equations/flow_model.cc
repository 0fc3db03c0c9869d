#include "flow_model.h"

#include "face_gauge.h"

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

    /// The root mean square over the vertices, at the instant when it is largest.
    double
    peak_speed(const std::vector<Point> &velocities, const unsigned int n_points)
    {
      std::vector<double> sums(n_points);
      for (std::size_t i = 0; i < velocities.size(); ++i)
        sums[i % n_points] +=
          dot(velocities[i], velocities[i]) * n_points / velocities.size();
      return std::sqrt(*std::max_element(sums.begin(), sums.end()));
    }
  } // namespace

  FlowModel::FlowModel(const DistributedMesh &mesh,
                       const Mesh &whole_mesh,
                       BoundaryConditions *conditions,
                       Physics physics)
    : mesh(mesh)
    , conditions(conditions)
    , physics(std::move(physics))
    , is_prescribed(mesh.vertices.size())
  {
    MPI_Comm communicator = mesh.communicator();
    std::vector<unsigned int> all_driven;
    if (mpi::is_root(communicator))
      {
        period = conditions->period();
        all_driven = conditions->driven_vertices();
        for (unsigned int face = 0; face < whole_mesh.faces.size(); ++face)
          roles.push_back(conditions->role(face));
      }
    has_network =
      mpi::any(communicator, conditions != nullptr && conditions->network() != nullptr);
    mpi::broadcast(communicator, period);
    mpi::broadcast(communicator, all_driven);
    mpi::broadcast(communicator, roles);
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
          driven_vertices.emplace_back(place - all_driven.begin(), vertex);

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

  std::vector<OutletEquation::Node>
  FlowModel::face_nodes(const unsigned int face) const
  {
    std::map<unsigned int, Point> normals;
    for (const FaceTriangle &triangle : mesh.triangles)
      if (triangle.face == face)
        for (const unsigned int vertex : triangle.vertices)
          if (vertex < mesh.n_owned())
            normals[vertex] += (1. / 3) * mesh.area_vector(triangle);

    std::vector<OutletEquation::Node> nodes;
    nodes.reserve(normals.size());
    for (const auto &[vertex, normal] : normals)
      nodes.push_back({vertex, normal});
    return nodes;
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
  FlowModel::prescribe(const Problem &problem,
                       std::vector<Point> velocities,
                       std::vector<double> &state) const
  {
    mpi::broadcast(mesh.communicator(), velocities);
    const std::size_t n_points = problem.time.n_points();
    for (const auto &[place, vertex] : driven_vertices)
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int n = 0; n < n_points; ++n)
          state[problem.index(vertex, d) + n] = velocities[place * n_points + n][d];
  }

  void
  FlowModel::add_sources_at(const double time, std::vector<double> &acceleration) const
  {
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

  void
  FlowModel::set_outlets(Problem &problem,
                         const std::vector<Complex> &inflow,
                         std::vector<double> &state) const
  {
    const TimeGrid &time = problem.time;
    std::vector<std::vector<Complex>> sources(problem.outlets.size());
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      {
        OutletEquation &outlet = problem.outlets[i];
        mpi::on_root(mesh.communicator(), [&] {
          for (unsigned int k = 0; k < time.n_harmonics(); ++k)
            {
              outlet.impedance.push_back(conditions->outlet(outlet.face).impedance(k));
              sources[i].push_back(conditions->outlet(outlet.face).source(k));
            }
        });
        mpi::broadcast(mesh.communicator(), outlet.impedance);
        mpi::broadcast(mesh.communicator(), sources[i]);
      }

    // The level is the pressure that the outlets would reach if the vessels had no
    // resistance.
    std::vector<Complex> level(time.n_harmonics());
    for (unsigned int k = 0; k < time.n_harmonics() && !sources.empty(); ++k)
      {
        Complex admittance =
          problem.wall ? time.derivative_factors()[k] * wall->compliance : 0;
        Complex flow = inflow[k] - admittance * sources[0][k];
        for (unsigned int i = 0; i < sources.size(); ++i)
          {
            const Complex impedance =
              problem.outlets[i].impedance[k] + problem.outlets[i].cap_resistance;
            flow += (sources[i][k] - sources[0][k]) / impedance;
            admittance += 1. / impedance;
          }
        level[k] = sources[0][k] + flow / admittance;
      }
    problem.pressure_level.resize(time.n_points());
    time.to_values(level.data(), problem.pressure_level.data());

    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      {
        OutletEquation &outlet = problem.outlets[i];
        std::vector<Complex> pressure(time.n_harmonics());
        for (unsigned int k = 0; k < time.n_harmonics(); ++k)
          {
            sources[i][k] -= level[k];
            // S where the pressure is prescribed, the level behind a high impedance.
            pressure[k] = sources[i][k] * outlet.cap_resistance /
                          (outlet.impedance[k] + outlet.cap_resistance);
          }
        outlet.source.resize(time.n_points());
        time.to_values(sources[i].data(), outlet.source.data());
        if (mpi::is_root(mesh.communicator()))
          time.to_values(pressure.data(), &state[problem.outlet_index(i)]);
      }
  }

  void
  FlowModel::exchange(const PeriodicField &flow) const
  {
    if (!has_network || flow.n_harmonics == 0)
      return;
    const PartialField on_faces = mesh.gather_on_faces(flow);
    mpi::on_root(mesh.communicator(),
                 [&] { conditions->exchange(conditions->cap_signals(on_faces)); });
  }

  void
  FlowModel::exchange(Problem &problem, std::vector<double> &state) const
  {
    const TimeGrid &time = problem.time;
    const std::size_t n_points = time.n_points();
    std::vector<double> measured = FaceGauge(*this).measure(state, n_points);
    mpi::sum(mesh.communicator(), measured);

    std::vector<Point> velocities;
    mpi::on_root(mesh.communicator(), [&] {
      std::vector<CapSignals> signals;
      std::size_t outlet = 0;
      for (const unsigned int face : conditions->caps())
        {
          std::vector<double> flow(n_points), pressure = problem.pressure_level;
          for (std::size_t n = 0; n < n_points; ++n)
            {
              const double *const pair = &measured[2 * (face * n_points + n)];
              flow[n] = pair[0];
              // An outlet's law is for its traction, which is not quite its mean
              // pressure.
              pressure[n] += roles[face] == FaceRole::outlet
                               ? state[problem.outlet_index(outlet) + n]
                               : pair[1];
            }
          outlet += roles[face] == FaceRole::outlet ? 1 : 0;
          signals.push_back({harmonics_of(flow), harmonics_of(pressure)});
        }
      conditions->exchange(signals);

      velocities = driven_velocities(time);
      for (OutletEquation &equation : problem.outlets)
        {
          std::vector<Complex> source(time.n_harmonics());
          for (unsigned int k = 0; k < source.size(); ++k)
            source[k] = conditions->outlet(equation.face).source(k);
          time.to_values(source.data(), equation.source.data());
          for (std::size_t n = 0; n < n_points; ++n)
            equation.source[n] -= problem.pressure_level[n];
        }
    });
    for (OutletEquation &equation : problem.outlets)
      mpi::broadcast(mesh.communicator(), equation.source);
    prescribe(problem, velocities, state);
  }

  std::pair<Problem, std::vector<double>>
  FlowModel::discretize(const unsigned int n_points) const
  {
    const Fluid &fluid = physics.fluid;
    Problem problem{mesh,
                    TimeGrid(period, n_points),
                    fluid,
                    {fluid.density, fluid.viscosity->nominal(), physics.inverse_estimate,
                     physics.backflow}};
    problem.is_prescribed = is_prescribed;
    if (n_points > 1)
      problem.wall = wall;
    problem.known_acceleration = truncated_sources(problem.time);
    for (unsigned int face = 0; face < roles.size(); ++face)
      if (roles[face] == FaceRole::outlet)
        problem.outlets.push_back({face, face_nodes(face), 0, {}, {}});
    for (const FaceTriangle &triangle : mesh.triangles)
      if (roles[triangle.face] == FaceRole::outlet)
        problem.outlet_triangles.push_back(triangle);

    std::vector<Point> velocities;
    mpi::on_root(mesh.communicator(),
                 [&] { velocities = driven_velocities(problem.time); });
    problem.inflow_speed = peak_speed(velocities, n_points);
    mpi::broadcast(mesh.communicator(), problem.inflow_speed);
    weigh_rows(problem);

    std::vector<double> state(problem.vector_size());
    prescribe(problem, velocities, state);

    std::vector<double> inflow(n_points);
    for (unsigned int face = 0; face < roles.size(); ++face)
      if (roles[face] == FaceRole::velocity)
        for (const auto &[vertex, normal] : face_nodes(face))
          for (unsigned int d = 0; d < 3; ++d)
            for (unsigned int n = 0; n < n_points; ++n)
              inflow[n] -= normal[d] * state[problem.index(vertex, d) + n];
    mpi::sum(mesh.communicator(), inflow);
    std::vector<Complex> inflow_harmonics(problem.time.n_harmonics());
    problem.time.to_harmonics(inflow.data(), inflow_harmonics.data());
    set_outlets(problem, inflow_harmonics, state);
    return {std::move(problem), std::move(state)};
  }
} // namespace hb_ns
