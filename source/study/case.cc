#include "case.h"

#include "base/parallel/interruption.h"
#include "base/text/text.h"
#include "fingerprint.h"
#include "solvers/errors.h"
#include "study/sweep/sweep.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

namespace hb_ns
{
  std::string
  output_folder(Section parameters)
  {
    Section &output = parameters.subsection("Output");
    output.declare(Results::entries());
    return output.path("Directory");
  }

  std::shared_ptr<RunFolder>
  restartable_folder(const Section &parameters)
  {
    auto folder = std::make_shared<RunFolder>(output_folder(parameters));
    folder->offers_restart = true;
    return folder;
  }

  Case::Case(Section parameters,
             MPI_Comm communicator,
             Log &log,
             std::shared_ptr<Geometry> geometry,
             std::shared_ptr<RunFolder> folder,
             const EarlierRun &earlier)
    : run(std::move(parameters), communicator, log)
  {
    const Timer::Scope scope(run.timer, "Read and check input");
    run.keeps_work = folder != nullptr;
    mpi::collectively(communicator, [&] {
      run.settings.emplace(run.parameters);
      run.folder = folder ? std::move(folder)
                          : std::make_shared<RunFolder>(output_folder(run.parameters));
    });
    const bool has_mesh = geometry != nullptr;
    run.geometry = has_mesh ? std::move(geometry) : std::make_shared<Geometry>();
    try
      {
        mpi::on_root(communicator, [&] {
          if (has_mesh)
            {
              run.log.print("Mesh: " + run.geometry->mesh.source);
              for (const std::string &warning : run.geometry->warnings)
                run.log.warn(warning);
            }
          else
            mesh.load(earlier);
        });
        // A mesh is adapted before its walls move, so that all offsets have the same
        // cells.
        if (!mesh.may_refine())
          run.move_walls();
        mpi::on_root(communicator, [&] { read_input(); });
        aim_solver();
      }
    catch (const Interrupted &)
      {
        stop_in(mesh);
      }
    mpi::broadcast(communicator, flow.outlook);
    run.is_steady = flow.outlook.is_steady;
  }

  bool
  Case::move_walls()
  {
    mesh.keep_mesh();
    if (!run.move_walls())
      return false;
    run.log.print(fmt::format("\nMoving the walls by {:g} {}", run.settings->wall_offset,
                              run.settings->units.label(dimensions::length)));
    Outlook outlook = flow.outlook;
    mpi::on_root(run.communicator, [&] { read_input(); });
    flow.outlook = outlook;
    return true;
  }

  void
  Case::keep_mesh()
  {
    move_walls();
  }

  void
  Case::solve_samples_in_groups(const unsigned int n_groups)
  {
    if (n_groups != 1 && !run.settings->derivatives.samples)
      throw InputError(
        "--groups shares the runs of a sweep, or those of Uncertainty/Method "
        "= sampling, and this case has none. Leave it out.");
    require_groups_to_fit(run.n_groups = n_groups, run.communicator);
  }

  void
  Case::validate()
  {
    flow.validate();
    sensitivities.plan();
    uncertainty.plan();
  }

  void
  Case::aim_solver()
  {
    SolverSettings &solver = run.settings->solver;
    const AccuracySettings &accuracy = run.settings->accuracy;
    if (!mpi::any(run.communicator, run.geometry->origin.is_surface()))
      return;
    solver.has_deep_layers = true;
    const double share = share_of_time * allowed_errors(accuracy.target_error).flow;
    if (accuracy.adapts && (solver.is_target_automatic || share < solver.target_error))
      solver.target_error = share;
    // At the default target that is a few minutes and 5 GB. Who asks for a smaller error
    // waits longer. For a larger one, harmonic balance is still the cheaper way.
    solver.most_point_values =
      6.4e4 / std::min(solver.target_error, SolverSettings::usual_target_error);
    solver.most_marching_work = 4.5e7 / solver.target_error;
  }

  void
  Case::read_input()
  {
    const Geometry &geometry = *run.geometry;
    const CaseParameters &settings = *run.settings;
    Section &parameters = run.parameters;
    run.read_conditions(run.conditions, parameters, geometry.mesh, run.log);
    run.results.emplace(parameters.subsection("Output"), geometry.mesh, *run.conditions,
                        settings.physics, settings.units, geometry.shape);
    parameters.reject_undeclared();
    flow.plan();

    run.input_checksums = data_checksums(parameters, run.folder->path);
    run.input_checksums.insert(checksum_of_faces(geometry.mesh));
    for (const std::vector<std::string> &files : {parameters.files(), parameters.paths()})
      run.folder->inputs.insert(run.folder->inputs.end(), files.begin(), files.end());
  }

  void
  Case::restart_from(const std::string &folder)
  {
    flow.restart_from(folder);
    transport.restart_from(folder);
  }

  void
  Case::start_from_neighbour(SavedState state)
  {
    run.settings->solver.starts_from_neighbour = state.flow.n_harmonics > 0;
    start_from(std::move(state));
  }

  void
  Case::add_scalar(CarriedScalar scalar)
  {
    std::vector<CarriedScalar> &others = run.settings->transport.others;
    const bool is_taken =
      is_among(
        scalar.name,
        "Velocity Pressure Vorticity QCriterion FFR Age Haemolysis flow pressure age") ||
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

  void
  Case::set_status(const Stage &stage, const std::string &status)
  {
    // A stage that is taken up again outdates those after it.
    StageStatuses &statuses = run.statuses;
    statuses.erase(std::find_if(statuses.begin(), statuses.end(),
                                [&](const auto &own) { return own.first == stage.name; }),
                   statuses.end());
    statuses.emplace_back(stage.name, status);
  }

  void
  Case::perform(Stage &stage)
  {
    const auto record = [&](const std::string &status) {
      set_status(stage, status);
      if (run.keeps_work)
        mpi::on_root(run.communicator,
                     [&] { run.folder->record_statuses(run.statuses); });
    };
    record("running");
    try
      {
        // The mesh is made by now, and is to be saved first.
        if (&stage != &mesh)
          stop_if_interrupted(run.communicator);
        const bool has_succeeded = stage.perform();
        if (run.keeps_work)
          stage.save_or_warn();
        record(has_succeeded ? "done" : "failed");
      }
    catch (const Interrupted &)
      {
        stop_in(stage);
      }
  }

  void
  Case::stop_in(const Stage &stage)
  {
    set_status(stage, "stopped");
    std::string advice = Interrupted().what();
    mpi::on_root(run.communicator, [&] {
      RunFolder &folder = *run.folder;
      if (folder.offers_restart && folder.has_state)
        advice =
          "To go on, run the same command with --restart " + shell_word(folder.path);
      if (!run.keeps_work)
        return;
      run.log.print(fmt::format("Stopped in the stage '{}'.", stage.name));
      folder.record_statuses(run.statuses);
      folder.record_log(run.log.text() + advice + '\n');
    });
    mpi::broadcast(run.communicator, advice);
    throw Interrupted(advice);
  }

  const Solution &
  Case::solve_flow()
  {
    do
      {
        flow.check_memory();
        perform(mesh);
        sensitivities.plan();
        uncertainty.plan();
        if (!flow.has_guess())
          flow.start_from({mesh.pilot_flow(), name_of(Method::multigrid)});
        perform(flow);
        has_stated_error = false;
      }
    while (refine_mesh());
    return run.solution;
  }

  void
  Case::estimate_error()
  {
    if (std::exchange(has_stated_error, true))
      return;
    if (run.settings->accuracy.estimates_error && run.solution.convergence.converged &&
        run.solution.estimated_errors)
      perform(error);
    error.print();
  }

  bool
  Case::refine_mesh()
  {
    if (!mesh.may_refine())
      return false;
    estimate_error();
    try
      {
        std::optional<PeriodicField> guess =
          run.solution.mesh_errors ? mesh.refine() : std::nullopt;
        if (guess)
          {
            mpi::on_root(run.communicator, [&] { read_input(); });
            mpi::broadcast(run.communicator, flow.outlook);
          }
        else if (run.settings->wall_offset != 0 && move_walls())
          guess = std::move(run.solution.flow);
        else
          return false;
        start_from_neighbour({std::move(*guess), std::exchange(run.solution, {}).method});
        return true;
      }
    catch (const Interrupted &)
      {
        stop_in(mesh);
      }
  }

  void
  Case::finish_solve()
  {
    estimate_error();
    error.judge();
    const bool has_flow = has_succeeded();
    carry_scalars();
    const DerivativeSettings &wanted = run.settings->derivatives;
    if (wanted.has_sensitivities && has_flow)
      perform(sensitivities);
    if (wanted.has_uncertainty && has_flow)
      perform(uncertainty);
    if (wanted.linearizes() && !has_flow)
      run.log.warn("Without a converged flow there are no derivatives. A flow that needs "
                   "time stepping can have Uncertainty/Method = sampling, or a sweep.");
  }

  void
  Case::carry_scalars()
  {
    if (!run.settings->transport.is_empty() && has_succeeded())
      perform(transport);
    transport.reached.clear();
  }

  const Solution &
  Case::solve()
  {
    solve_flow();
    finish_solve();
    return run.solution;
  }

  void
  Case::transport_on(const StoredRun &stored)
  {
    if (run.settings->transport.is_empty())
      run.parameters.subsection("Transport")
        .reject("There is nothing to carry. Add --set Transport/Age=true, or another of "
                "its entries.");
    Checkpoint checkpoint = read_checkpoint(stored.checkpoint_file, run.geometry->mesh,
                                            run.distributed_mesh(), run.settings->units);
    mpi::on_root(run.communicator, [&] {
      for (const std::string &change : stored.changed_files(run))
        run.log.warn(change + " What is carried depends only on that run's flow.");
      stored.check(checkpoint, run);
      if (is_present(newest_checkpoint(run.folder->path)))
        throw InputError(run.folder->path +
                         " holds the results of a flow. Give --output another folder.");
    });
    run.solution.flow = std::move(checkpoint.flow);
    run.solution.method = checkpoint.method;
    transport.check_memory();
    transport.restart_from(run.folder->path);
    perform(mesh);
    carry_scalars();
    run.solution.convergence.converged = has_succeeded();
    AnalysisStage(run, nullptr).perform();
  }

  Scalars
  Case::write_results(const Addendum &addendum)
  {
    // A signal lets this last stage end, and what it saves is the results themselves.
    AnalysisStage analysis(run, &flow, [&](Findings &findings) {
      sensitivities.report(findings);
      uncertainty.report(findings);
      if (addendum)
        addendum(findings);
    });
    set_status(analysis, "running");
    analysis.perform();
    set_status(analysis, "done");
    return std::move(analysis.scalars);
  }

  bool
  Case::has_succeeded() const
  {
    return std::none_of(run.statuses.begin(), run.statuses.end(),
                        [](const auto &stage) { return stage.second == "failed"; });
  }
} // namespace hb_ns
