#include "problem.h"

#include "boundary/outlets/star.h"
#include "equations/terms/periodic_wall_term.h"
#include "state.h"

namespace hb_ns
{
  namespace
  {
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

    /// The harmonics of the prescribed inflow.
    std::vector<Complex>
    inflow_of(const FlowModel &model,
              const Problem &problem,
              const std::vector<double> &state)
    {
      const std::vector<FaceSamples> faces = face_samples(model, problem, state);
      std::vector<double> inflow(problem.n_points);
      for (unsigned int face = 0; face < faces.size(); ++face)
        for (unsigned int n = 0;
             n < inflow.size() && model.roles[face] == FaceRole::velocity; ++n)
          inflow[n] -= faces[face].flow[n];
      return harmonics_of(inflow);
    }

    void
    set_outlets(const FlowModel &model, Problem &problem, std::vector<double> &state)
    {
      const TimeGrid &time = problem.time;
      std::vector<std::vector<Complex>> sources(problem.n_outlets,
                                                std::vector<Complex>(time.n_harmonics()));
      for (unsigned int i = 0; i < problem.n_outlets; ++i)
        {
          OutletEquation &outlet = problem.outlets[i];
          mpi::on_root(problem.communicator(), [&] {
            for (unsigned int k = 0; k < time.n_harmonics(); ++k)
              {
                outlet.impedance[k] = model.conditions->outlet(outlet.face).impedance(k);
                sources[i][k] = model.conditions->outlet(outlet.face).source(k);
              }
          });
          mpi::broadcast(problem.communicator(), outlet.impedance);
          mpi::broadcast(problem.communicator(), sources[i]);
        }

      // The level is the pressure that the outlets would reach if the vessels had no
      // resistance.
      const std::vector<Complex> inflow = inflow_of(model, problem, state);
      std::vector<Complex> level(time.n_harmonics());
      for (unsigned int k = 0; k < time.n_harmonics() && problem.n_outlets > 0; ++k)
        {
          Star star{problem.wall ? time.derivative_factors()[k] * problem.wall->compliance
                                 : 0};
          for (unsigned int i = 0; i < problem.n_outlets; ++i)
            star.branches.push_back(
              {problem.outlets[i].impedance[k] + problem.outlets[i].cap_resistance,
               sources[i][k]});
          level[k] = star.centre(inflow[k]);
        }
      time.to_values(level.data(), problem.pressure_level.data());

      for (unsigned int i = 0; i < problem.n_outlets; ++i)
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
          time.to_values(sources[i].data(), outlet.source.data());
          if (mpi::is_root(problem.communicator()))
            time.to_values(pressure.data(), &state[problem.outlet_index(i)]);
        }
    }
  } // namespace

  Problem::Problem(const FlowModel &model, TimeGrid grid, const double inflow_speed)
    : Discretization(model, grid.n_points(), inflow_speed, grid.n_points() > 1)
    , time(std::move(grid))
    , known_acceleration(model.truncated_sources(time))
  {
    if (wall)
      terms.push_back(std::make_shared<PeriodicWallTerm>(n_points, time.frequency()));
  }

  std::pair<Problem, std::vector<double>>
  discretize(const FlowModel &model, const unsigned int n_points)
  {
    const TimeGrid time(model.period, n_points);
    std::vector<Point> velocities;
    mpi::on_root(model.mesh.communicator(),
                 [&] { velocities = model.driven_velocities(time); });
    Problem problem(
      model, time, mpi::max(model.mesh.communicator(), peak_speed(velocities, n_points)));
    std::vector<double> state(problem.vector_size());
    problem.prescribe(velocities, state);
    set_outlets(model, problem, state);
    return {std::move(problem), std::move(state)};
  }
} // namespace hb_ns
