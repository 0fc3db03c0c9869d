#include "verdicts.h"

#include "solvers/errors.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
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
  } // namespace

  void
  print_verdict(const Solution &solution, const SolverSettings &settings, Log &log)
  {
    const Convergence &convergence = solution.convergence;

    if (solution.cycles && !solution.periodic)
      log.print(fmt::format("The flow is not periodic. The results are the phase average "
                            "of {} beats, which differ by: {}",
                            solution.cycles->n_averaged,
                            describe(solution.cycles->change)));

    if (convergence.converged && solution.cycles)
      log.print(fmt::format(
        "Converged at {} steps per cycle, after {} cycles and {} linear iterations",
        solution.cycles->steps_per_cycle, solution.cycles->n_cycles,
        convergence.linear_iterations));
    else if (convergence.converged)
      log.print(fmt::format("Converged to {:.2e} in {} steps and {} linear iterations",
                            convergence.residual, convergence.newton_steps,
                            convergence.linear_iterations));
    else if (solution.method == name_of(Method::time_stepping))
      log.print("NOT converged; the warning above says why.");
    else
      log.warn(fmt::format(
        "The run did not converge: the residual is {:.2e} after {} steps, and the "
        "tolerance is {:.2g}. The results are those of the last step. If the residual "
        "was falling, raise Solver/Maximum steps and go on with --restart. If not, check "
        "the units and the Reynolds number above, and leave Solver/Method and Time/Time "
        "points "
        "at auto: the flow may not be periodic.",
        convergence.residual, convergence.newton_steps, settings.tolerance));
  }

  void
  warn_of_fast_jet(const FlowModel &model,
                   const Solution &solution,
                   const std::vector<FaceWaveforms> &faces,
                   const Units &units,
                   Log &log)
  {
    const double speed = peak_speed(model.mesh, solution.flow);
    double largest_flow = 0, cap_speed = 0;
    for (unsigned int face = 0; face < faces.size(); ++face)
      if (is_cap(model.roles[face]))
        for (const double flow : fine_samples(faces[face].flow, model.period))
          {
            largest_flow = std::max(largest_flow, std::abs(flow));
            cap_speed =
              std::max(cap_speed, std::abs(flow) / model.conditions->patch(face).area);
          }

    // Twice as fast as Poiseuille's flow on its axis. Slower ones are judged at the caps.
    const bool is_jet = speed > 4 * cap_speed && cap_speed > 0;
    const Fluid &fluid = model.physics.fluid;
    const double diameter = std::sqrt(4 * largest_flow / (pi * speed));
    const double reynolds_number =
      fluid.density * speed * diameter / fluid.viscosity->nominal();
    if (is_jet && reynolds_number > highest_reynolds_number)
      log.warn(fmt::format(
        "The flow has a jet of {:.2g} m/s, with a Reynolds number of up to {:.0f}. Such "
        "a "
        "jet breaks down, and the stated errors do not cover {}.",
        speed / units.size_of("m/s"), 100 * std::round(reynolds_number / 100),
        solution.cycles ? "where it does. Compare with a finer mesh"
                        : "that, since this solution keeps it whole. Set Solver/Method = "
                          "time stepping, and Time/Period if the flow is steady"));
  }

  void
  warn_of_force_along_outlets(const FlowModel &model,
                              const std::vector<FaceWaveforms> &faces,
                              const Units &units,
                              Log &log)
  {
    constexpr unsigned int n_instants = 17;
    const Fluid &fluid = model.physics.fluid;
    for (unsigned int face = 0; face < faces.size(); ++face)
      if (model.roles[face] == FaceRole::outlet)
        {
          const Patch &cap = model.conditions->patch(face);
          double head = 0;
          for (unsigned int n = 0; n < n_instants; ++n)
            {
              Point along{};
              for (std::size_t v = 0; v < cap.points.size(); ++v)
                {
                  const Point force =
                    total_force(model.physics.sources, cap.points[v],
                                n * model.period / n_instants, model.period);
                  const Point normal =
                    (1 / norm(cap.vertex_normals[v])) * cap.vertex_normals[v];
                  along += cap.vertex_areas[v] / cap.area *
                           (force - dot(force, normal) * normal);
                }
              head = std::max(head, norm(along) * cap.diameter());
            }
          // The flow's own stresses there: its momentum, and Poiseuille's shear.
          const double speed = faces[face].flow.magnitude() / cap.area;
          if (head >
              0.1 * speed *
                (fluid.density * speed + 8 * fluid.viscosity->nominal() / cap.diameter()))
            log.warn(
              fmt::format("The sources' force has a part along the outlet '{}', which "
                          "would make its pressure differ by {:.3g} Pa from side to "
                          "side. An outlet has one pressure, so that force drives a flow "
                          "there, and changes the wall shear. If it is gravity, take it "
                          "out: between rigid walls it only adds a hydrostatic pressure.",
                          cap.name, head / units.size_of("Pa")));
        }
  }
} // namespace hb_ns
