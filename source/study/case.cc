#include "fluid_description.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/mesh/load.h>
#include <hb_ns/results/files/checkpoint.h>
#include <hb_ns/results/sampling.h>
#include <hb_ns/solvers/methods.h>
#include <hb_ns/spectral/truncation_estimate.h>
#include <hb_ns/study/case.h>
#include <hb_ns/study/memory.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// `auto` needs a few harmonics to see how they decay. It starts below the largest N,
    /// because the flow often damps what a rough waveform holds.
    constexpr unsigned int fewest_automatic_points = 7;
    constexpr unsigned int most_points_at_first = 31;
    constexpr unsigned int most_automatic_points = 63;
  } // namespace

  Case::Case(Section case_parameters,
             MPI_Comm communicator,
             Log &log,
             std::shared_ptr<Geometry> geometry)
    : communicator(communicator)
    , log(log)
    , parameters(std::move(case_parameters))
    , shared_geometry(std::move(geometry))
  {
    const Timer::Scope scope(timer, "Read and check input");
    mpi::collectively(communicator, [&] { values.emplace(parameters); });
    const bool has_mesh = shared_geometry != nullptr;
    if (!has_mesh)
      shared_geometry = std::make_shared<Geometry>();
    mpi::on_root(communicator, [&] { read_on_root(has_mesh); });
    mpi::broadcast(communicator, is_steady);
    mpi::broadcast(communicator, n_time_points);
    check_memory(n_time_points);
  }

  void
  Case::read_on_root(const bool has_mesh)
  {
    Mesh &mesh = shared_geometry->mesh;
    if (has_mesh)
      {
        log.print("Mesh: " + mesh.source);
        for (const std::string &warning : shared_geometry->warnings)
          log.warn(warning);
      }
    else
      {
        mesh = load_mesh(parameters.subsection("Mesh"), values->units, log);
        shared_geometry->warnings = log.warnings();
      }

    const Fluid &fluid = values->physics.fluid;
    conditions.emplace(parameters.subsection("Boundaries"), mesh,
                       BoundarySetting{values->units, fluid.density,
                                       fluid.viscosity->nominal(), values->solver.period},
                       log);
    results.emplace(parameters.subsection("Output"), mesh, *conditions, fluid,
                    values->units);
    parameters.reject_undeclared();

    const auto &sources = values->physics.sources;
    const bool sources_vary =
      std::any_of(sources.begin(), sources.end(),
                  [](const auto &source) { return source->depends_on_time(); });
    if (sources_vary && !conditions->depends_on_time() && !values->solver.period)
      parameters.subsection("Time").reject(
        "A source depends on time, and no waveform file gives the period. Set Period.");
    is_steady = !sources_vary && !conditions->depends_on_time();
    n_time_points = first_time_points();
    describe_fluid(fluid, is_steady ? std::nullopt : std::optional(conditions->period()),
                   values->units, log);
    conditions->describe(n_time_points, log);
  }

  unsigned int
  Case::first_time_points() const
  {
    const SolverSettings &solver = values->solver;
    if (solver.method == Method::time_stepping)
      return stored_time_points(solver.steps_per_cycle);
    if (solver.n_time_points || is_steady)
      return solver.n_time_points.value_or(1);
    unsigned int n_points = fewest_automatic_points;
    while (n_points < most_points_at_first &&
           conditions->truncation_error(n_points) > solver.target_error)
      n_points += 2;
    return n_points;
  }

  void
  Case::check_memory(const unsigned int n_points)
  {
    const Mesh &mesh = shared_geometry->mesh;
    const RunSize size{mesh.vertices.size(),
                       mesh.cells.size(),
                       n_points,
                       mpi::size(communicator),
                       values->solver.method,
                       !values->physics.fluid.viscosity->is_constant()};
    const double available = available_memory(communicator);
    mpi::on_root(communicator, [&] { require_memory(size, available, mesh.source); });
    const double estimate = estimate_memory(size);
    const double reserve = estimate_reserve(size);
    values->solver.has_spare_memory = estimate + reserve <= available;
    mpi::broadcast(communicator, values->solver.has_spare_memory);
    log.print(
      fmt::format("Memory: about {:.0f} MB on {} rank{}{}", estimate, size.n_ranks,
                  size.n_ranks == 1 ? "" : "s",
                  values->solver.has_spare_memory && reserve > 0.2 * estimate
                    ? fmt::format(", or {:.0f} MB if the flow proves strongly convective",
                                  estimate + reserve)
                    : ""));
  }

  void
  Case::restart_from(const std::string &folder)
  {
    PeriodicField flow;
    mpi::on_root(communicator, [&] {
      flow = read_checkpoint(folder, shared_geometry->mesh, values->units);
    });
    log.print(fmt::format("Starting from {}, which has {} time points", folder,
                          2 * flow.n_harmonics - 1));
    start_from(std::move(flow));
  }

  void
  Case::start_from(PeriodicField flow)
  {
    guess = std::move(flow);
    const SolverSettings &solver = values->solver;
    // An automatic N goes on from where the earlier run had brought it.
    if (!solver.n_time_points && !is_steady && solver.method != Method::time_stepping &&
        guess.n_harmonics > 0)
      n_time_points =
        std::clamp(2 * guess.n_harmonics - 1, n_time_points, most_automatic_points);
    mpi::broadcast(communicator, n_time_points);
  }

  void
  Case::start_from_neighbour(PeriodicField flow)
  {
    values->solver.starts_from_neighbour = mpi::any(communicator, flow.n_harmonics > 0);
    start_from(std::move(flow));
  }

  void
  Case::validate()
  {
    flow_model().discretize(n_time_points);
  }

  FlowModel
  Case::flow_model()
  {
    if (!shared_geometry->distributed)
      {
        const Timer::Scope scope(timer, "Distribute the mesh");
        shared_geometry->distributed.emplace(shared_geometry->mesh, values->partitioner,
                                             communicator);
      }
    return {*shared_geometry->distributed, shared_geometry->mesh,
            conditions ? &*conditions : nullptr, values->physics};
  }

  const Solution &
  Case::solve()
  {
    const SolverSettings &solver = values->solver;
    const FlowModel model = flow_model();
    Progress progress(communicator, log, timer, solver.checkpoint_interval,
                      [&](const PeriodicField &flow) { results->save_progress(flow); });
    if (solver.method == Method::time_stepping)
      {
        log.print(
          fmt::format("\nStepping in time, {} steps per cycle", solver.steps_per_cycle));
        solution = step_in_time(model, guess, solver, progress);
      }
    else
      balance_harmonics(model, progress);
    guess = {};

    const Convergence &convergence = solution.convergence;
    if (convergence.converged)
      log.print(fmt::format("Converged to {:.2e} in {} steps and {} linear iterations",
                            convergence.residual, convergence.newton_steps,
                            convergence.linear_iterations));
    else if (solver.method == Method::time_stepping)
      log.warn("The run did not converge: the results are those of its last cycle.");
    else
      log.warn(fmt::format(
        "The run did not converge: the residual is {:.2e} after {} steps, and the "
        "tolerance is {:.2g}. The results are those of the last step. If the residual "
        "was falling, raise Solver/Maximum steps and go on with --restart. If not, check "
        "the units and the Reynolds number above, start from a run with a higher "
        "viscosity, or try Method = time stepping: the flow may not be periodic.",
        convergence.residual, convergence.newton_steps, solver.tolerance));
    return solution;
  }

  void
  Case::balance_harmonics(const FlowModel &model, Progress &progress)
  {
    const SolverSettings &solver = values->solver;
    while (true)
      {
        log.print(fmt::format("\nSolving for {} time point{} with Method = {}",
                              n_time_points, n_time_points == 1 ? "" : "s",
                              solver.method_name));
        solution = solve_harmonic_balance(model, n_time_points, guess, solver, progress);
        if (is_steady || !solution.convergence.converged)
          return;

        double error = 0;
        mpi::on_root(communicator, [&] {
          error = estimate_truncation_error(
            energy_spectrum(shared_geometry->mesh, solution.flow),
            conditions->truncation_error(n_time_points));
        });
        mpi::broadcast(communicator, error);
        truncation_estimate = error;
        log.print(
          fmt::format("The harmonics left out cause a velocity error of about {:.2g} %",
                      100 * error));
        if (error <= solver.target_error)
          return;

        const unsigned int more_points =
          std::min(most_automatic_points, (3 * n_time_points / 2) | 1);
        std::string obstacle = "Raise Time/Time points.";
        if (!solver.n_time_points && more_points > n_time_points)
          try
            {
              check_memory(more_points);
              n_time_points = more_points;
              guess = std::move(solution.flow);
              values->solver.starts_from_neighbour = false;
              continue;
            }
          catch (const InputError &)
            {
              obstacle = "More would not fit into memory.";
            }
        return log.warn(
          fmt::format("{} time point{} too few: the estimated velocity error is {:.2g} "
                      "%, and Time/Target error is {:.2g} %. {}",
                      n_time_points, n_time_points == 1 ? " is" : "s are", 100 * error,
                      100 * solver.target_error, obstacle));
      }
  }

  Scalars
  Case::write_results()
  {
    const double own_peak = peak_memory(MPI_COMM_SELF);
    const double others_peak = peak_memory(communicator) - own_peak;
    Scalars scalars;
    mpi::on_root(communicator, [&] {
      std::optional<Timer::Scope> scope(std::in_place, timer, "Write results");
      const RunFacts facts{mpi::size(communicator), 0, 0,
                           write_parameters(parameters, results->directory()),
                           truncation_estimate};
      scalars = results->write(solution, log, facts, [&](RunFacts &final_facts) {
        scope.reset();
        log.print("\n" + timer.table());
        final_facts.wall_seconds = timer.seconds();
        final_facts.peak_memory_mb = others_peak + peak_memory(MPI_COMM_SELF);
      });
    });
    return scalars;
  }
} // namespace hb_ns
