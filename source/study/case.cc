#include "case.h"

#include "base/parallel/failure.h"
#include "base/text/text.h"
#include "fingerprint.h"
#include "fluid_description.h"
#include "mesh/load.h"
#include "results/files/checkpoint.h"
#include "results/files/output_folder.h"
#include "results/report/mesh_page.h"
#include "results/spread_solution.h"
#include "solvers/errors.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace hb_ns
{
  namespace
  {
    /// The N at which harmonic balance should go on from a state.
    unsigned int
    points_for(const SavedState &state,
               const DistributedMesh &mesh,
               const double target_error)
    {

      if (!state.method.empty() && state.method != name_of(Method::time_stepping))
        return 2 * state.flow.n_harmonics - 1;
      // Time stepping stores many more harmonics than most flows have.
      std::vector<double> shares = energy_spectrum(mesh, state.flow);
      for (double tail = 0;
           shares.size() > 1 && std::sqrt(tail + shares.back()) < target_error / 2;
           shares.pop_back())
        tail += shares.back();
      return 2 * shares.size() - 1;
    }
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
    mpi::broadcast(communicator, outlook);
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
        with_picture_of_fault(parameters.subsection("Output").path("Directory"), [&] {
          mesh = load_mesh(parameters.subsection("Mesh"), values->units, log,
                           faces_named_in(parameters.subsection("Boundaries")));
        });
        shared_geometry->warnings = log.warnings();
      }

    const Fluid &fluid = values->physics.fluid;
    conditions.emplace(parameters.subsection("Boundaries"), mesh,
                       BoundarySetting{values->units, fluid.density,
                                       fluid.viscosity->nominal(), values->solver.period,
                                       &parameters.subsection("Network")},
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
    outlook.is_steady = !sources_vary && !conditions->depends_on_time();
    outlook.n_points = first_time_points();
    describe_fluid(fluid,
                   outlook.is_steady ? std::nullopt : std::optional(conditions->period()),
                   values->units, log);
    conditions->describe(values->solver.method == Method::time_stepping
                           ? stored_time_points(values->solver.steps_per_cycle)
                           : outlook.n_points,
                         log);
  }

  unsigned int
  Case::first_time_points() const
  {
    const SolverSettings &solver = values->solver;
    if (solver.n_time_points || outlook.is_steady)
      return solver.n_time_points.value_or(1);
    const SourceSpectrum sources(values->physics.sources, shared_geometry->mesh.vertices,
                                 conditions->period());
    unsigned int n_points = fewest_automatic_points;
    while (n_points < most_points_at_first &&
           std::max(conditions->truncation_error(n_points),
                    sources.truncation_error(n_points)) > solver.target_error)
      n_points += 2;
    return n_points;
  }

  void
  Case::limit_memory(const double per_rank)
  {
    memory_limit = per_rank;
  }

  MemoryBudget
  Case::memory_budget() const
  {
    const Mesh &mesh = shared_geometry->mesh;
    MemoryBudget memory{
      {mesh.vertices.size(), mesh.cells.size(), 1, mpi::size(communicator),
       Method::multigrid, !values->physics.fluid.viscosity->is_constant()},
      mpi::sum(communicator,
               memory_limit ? *memory_limit : memory_per_rank(communicator))};
    for (unsigned int face = 0; conditions && face < mesh.faces.size(); ++face)
      memory.size.n_elastic_vertices += conditions->wall_materials(face).size();
    mpi::broadcast(communicator, memory);
    return memory;
  }

  Attempt
  Case::check_memory(const MemoryBudget &memory)
  {
    Attempt first = first_attempt(outlook, values->solver, memory);
    mpi::on_root(communicator, [&] {
      require_memory(memory.size_with(first.method, first.n_points), memory.available,
                     shared_geometry->mesh.source);
    });
    values->solver.has_spare_memory = memory.announce(first.method, first.n_points, log);
    return first;
  }

  std::string
  Case::march_input()
  {
    std::string text = values->units.name();
    for (const char *const name :
         {"Fluid", "Time", "Boundaries", "Sources", "Stabilization"})
      text += ' ' + input_fingerprint(parameters.subsection(name), {}, "/");
    if (conditions->network() != nullptr)
      text += ' ' + input_fingerprint(parameters.subsection("Network"), {}, "/");
    return text + ' ' + input_fingerprint({}, shared_geometry->mesh, "/");
  }

  void
  Case::restart_from(const std::string &folder)
  {
    Checkpoint checkpoint = read_checkpoint_of_vessel(
      folder, shared_geometry->mesh, distributed_mesh(), values->units, log);
    bool has_other_input = false;
    mpi::on_root(communicator, [&] {
      results->take_over(checkpoint.file);
      log.print(fmt::format("Starting from {}, which has {} time points", folder,
                            2 * checkpoint.flow.n_harmonics - 1));
      has_other_input =
        !checkpoint.march.empty() && checkpoint.march_input != march_input();
      if (has_other_input)
        log.print("  Its time stepping had other input, so only its flow is taken.");
    });
    if (mpi::any(communicator, has_other_input))
      checkpoint.march.clear();
    start_from(
      {std::move(checkpoint.flow), checkpoint.method, std::move(checkpoint.march)});
  }

  void
  Case::start_from(SavedState state)
  {
    guess = std::move(state);
    outlook.n_guessed_points =
      guess.flow.n_harmonics == 0
        ? 0
        : points_for(guess, distributed_mesh(), values->solver.target_error);
    outlook.is_marched = guess.method == name_of(Method::time_stepping);
    outlook.resumes_march = !guess.march.empty();
  }

  void
  Case::start_from_neighbour(SavedState state)
  {
    values->solver.starts_from_neighbour = state.flow.n_harmonics > 0;
    start_from(std::move(state));
  }

  void
  Case::validate()
  {
    const Attempt first = check_memory(memory_budget());
    flow_model().discretize(first.method == Method::time_stepping ? outlook.n_points
                                                                  : first.n_points);
  }

  const DistributedMesh &
  Case::distributed_mesh()
  {
    if (!shared_geometry->distributed)
      {
        const Timer::Scope scope(timer, "Distribute the mesh");
        shared_geometry->distributed.emplace(shared_geometry->mesh, values->partitioner,
                                             communicator);
      }
    return *shared_geometry->distributed;
  }

  FlowModel
  Case::flow_model()
  {
    return {distributed_mesh(), shared_geometry->mesh,
            conditions ? &*conditions : nullptr, values->physics};
  }

  const Solution &
  Case::solve()
  {
    const MemoryBudget memory = memory_budget();
    check_memory(memory);
    const FlowModel model = flow_model();
    Progress progress(communicator, log, timer, values->solver.checkpoint_interval,
                      [&](SavedState state) { save_progress(std::move(state)); });
    solution =
      solve_periodic_flow(model, std::exchange(guess, {}),
                          std::exchange(outlook, {outlook.is_steady, outlook.n_points}),
                          values->solver, memory, progress);
    mpi::share_postponed_failure(communicator);
    data_truncation = solution.method == name_of(Method::time_stepping)
                        ? 0
                        : model.truncation_error(solution.n_time_points);
    print_verdict();
    if (!values->transport.is_empty() && has_succeeded() && !carry_scalars(model))
      {
        solution.convergence.converged = false;
        if (solution.cycles)
          solution.cycles->ended_as_asked = false;
      }
    return solution;
  }

  void
  Case::save_progress(SavedState state)
  {
    Checkpoint checkpoint = make_checkpoint(shared_geometry->mesh, distributed_mesh(),
                                            std::exchange(state.flow, {}), values->units);
    checkpoint.method = state.method;
    checkpoint.march = std::move(state.march);
    std::string file;
    mpi::on_root(communicator, [&] {
      checkpoint.march_input = checkpoint.march.empty() ? "" : march_input();
      file = results->claim_progress_file(log);
    });
    write_checkpoint(checkpoint, file, communicator);
  }

  bool
  Case::carry_scalars(const FlowModel &model)
  {
    unsigned int n_points = 2 * solution.flow.n_harmonics - 1;
    if (solution.method == name_of(Method::time_stepping))
      n_points = outlook.is_steady
                   ? 1
                   : std::clamp(points_for({solution.flow, solution.method}, model.mesh,
                                           values->solver.target_error),
                                15U, most_points_at_first);
    return solve_transport(model, values->transport, n_points, solution, log, timer);
  }

  void
  Case::add_scalar(CarriedScalar scalar)
  {
    std::vector<CarriedScalar> &others = values->transport.others;
    const bool is_taken =
      contains(
        "|Velocity|Pressure|Vorticity|QCriterion|FFR|Age|Haemolysis|flow|pressure|age|",
        '|' + scalar.name + '|') ||
      starts_with(scalar.name, "Fraction_") ||
      std::any_of(others.begin(), others.end(),
                  [&](const CarriedScalar &other) { return other.name == scalar.name; });
    if (scalar.name.empty() || is_taken)
      throw InputError(fmt::format(
        "A scalar cannot be called '{}'. Give it a name of its own.", scalar.name));
    if (!(scalar.diffusivity.value_or(0) >= 0))
      throw InputError(
        fmt::format("The scalar '{}' has a diffusivity of {}. Make it zero or positive.",
                    scalar.name, *scalar.diffusivity));
    others.push_back(std::move(scalar));
  }

  bool
  Case::transport_on(const std::string &folder)
  {
    if (values->transport.is_empty())
      parameters.subsection("Transport")
        .reject("There is nothing to carry. Add --set Transport/Age=true, or another of "
                "its entries.");
    Checkpoint checkpoint =
      read_checkpoint(folder, shared_geometry->mesh, distributed_mesh(), values->units);
    mpi::on_root(communicator, [&] {
      require_converged(checkpoint);
      if (std::filesystem::exists(newest_checkpoint(results->directory())))
        throw InputError(results->directory() +
                         " holds the results of a flow. Give --output another folder.");
    });
    solution.flow = std::move(checkpoint.flow);
    solution.method = checkpoint.method;

    const bool has_converged = solution.convergence.converged =
      carry_scalars(flow_model());
    SpreadSolution spread(solution, shared_geometry->mesh, distributed_mesh(),
                          values->units);
    spread.serve([&] { results->write_transport(spread, log); });
    return has_converged;
  }

  bool
  Case::has_succeeded() const
  {
    return solution.convergence.converged ||
           (solution.cycles && solution.cycles->ended_as_asked);
  }

  void
  Case::print_verdict()
  {
    const Convergence &convergence = solution.convergence;
    if (solution.estimated_errors)
      log.print("\nEstimated errors, apart from the mesh's: " +
                describe(*solution.estimated_errors));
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
        convergence.residual, convergence.newton_steps, values->solver.tolerance));
  }

  Scalars
  Case::write_results(const Addendum &addendum)
  {
    const double own_peak = peak_memory(MPI_COMM_SELF);
    const double others_peak = peak_memory(communicator) - own_peak;
    const double largest_peak = mpi::max(communicator, own_peak);
    Scalars scalars;
    std::optional<Timer::Scope> scope(std::in_place, timer, "Write results");
    SpreadSolution spread(solution, shared_geometry->mesh, distributed_mesh(),
                          values->units);
    spread.serve([&] {
      const RunFacts facts{mpi::size(communicator), 0, 0,
                           write_parameters(parameters, results->directory()),
                           data_truncation};
      const auto last_words = [&](RunFacts &final_facts) {
        scope.reset();
        log.print("\n" + timer.table());
        final_facts.wall_seconds = timer.seconds();
        final_facts.peak_memory_mb = others_peak + peak_memory(MPI_COMM_SELF);
        final_facts.largest_rank_memory_mb =
          std::max(largest_peak, peak_memory(MPI_COMM_SELF));
      };
      scalars = results->write(spread, log, facts, last_words, addendum);
    });
    return scalars;
  }
} // namespace hb_ns
