#include "living_case.h"

#include "base/parallel/failure.h"
#include "base/parallel/interruption.h"
#include "fingerprint.h"

#include <filesystem>

namespace hb_ns
{
  namespace
  {
    Outcome
    outcome_of(Run &run, HeldFiles files, const bool with_volume)
    {
      Outcome outcome;
      std::size_t n_files = files.size();
      mpi::broadcast(run.communicator, n_files);
      for (std::size_t i = 0; i < n_files; ++i)
        {
          std::string name = files.empty() ? "" : files.begin()->first;
          mpi::broadcast(run.communicator, name);
          outcome.files[name] = std::move(files[name]);
          files.erase(name);
          mpi::broadcast(run.communicator, outcome.files[name]);
        }
      if (!with_volume)
        return outcome;

      Checkpoint ordered = make_checkpoint(run.geometry->mesh, run.distributed_mesh(),
                                           run.solution.flow, run.settings->units);
      mpi::broadcast(run.communicator, outcome.points = std::move(ordered.mesh.vertices));
      mpi::broadcast(run.communicator, outcome.cells = std::move(ordered.mesh.cells));
      outcome.coefficients =
        mpi::size(run.communicator) == 1
          ? std::move(ordered.flow.coefficients)
          : mpi::concatenate(run.communicator, ordered.flow.coefficients);
      return outcome;
    }

    Section
    with_named_mesh(const LivingCase::Request &request)
    {
      Section parameters = request.parameters;
      if (!request.mesh_name.empty())
        parameters.set("Mesh/File", "/" + request.mesh_name, "");
      return parameters;
    }
  } // namespace

  Outcome
  LivingCase::solve(const Request &request)
  {
    Outcome outcome;
    mpi::together(communicator, [&] {
      forget_mesh_unless_it_serves(request);
      std::string own_settings = settings_checksum(with_named_mesh(request));
      mpi::broadcast(communicator, own_settings);
      const bool is_unchanged = own_settings == settings;
      const Section parameters = parameters_for(request, is_unchanged && was_interrupted);

      Log log(mpi::is_root(communicator));
      Case own(parameters, communicator, log, geometry,
               request.output.empty() ? nullptr : restartable_folder(parameters),
               {request.restart});
      own.run.holdings.emplace();
      own.solve_samples_in_groups(request.n_groups);
      if (geometry && !is_mesh_final)
        own.go_on_adapting();
      start(own, request, is_unchanged);

      // That checkpoint is this case's own, and so need not be kept.
      if (was_interrupted && !output.empty() && request.output == output)
        own.run.folder->take_over(newest_checkpoint(output));

      settings = own_settings;
      output = request.output;
      const std::size_t n_cells = own.run.geometry->mesh.cells.size();
      try
        {
          own.solve_flow();
          is_mesh_final = is_mesh_final || own.has_succeeded();
          own.finish_solve();
        }
      catch (const Interrupted &)
        {
          was_interrupted = true;
          keep_work_of(own, n_cells);
          throw;
        }
      catch (const InputError &)
        {
          keep_work_of(own, n_cells);
          throw;
        }
      was_interrupted = false;
      keep_work_of(own, n_cells);
      own.write_results();
      outcome = outcome_of(own.run, std::move(own.run.holdings.value().files),
                           request.with_volume);
    });
    return outcome;
  }

  std::vector<std::string>
  LivingCase::validate(const Section &parameters)
  {
    Log log(mpi::is_root(communicator));
    std::vector<std::string> warnings;
    mpi::together(communicator, [&] {
      Case(parameters_for({parameters, "", "", ""}, false), communicator, log).validate();
      std::size_t n_warnings = (warnings = log.warnings()).size();
      mpi::broadcast(communicator, n_warnings);
      warnings.resize(n_warnings);
      for (std::string &warning : warnings)
        mpi::broadcast(communicator, warning);
    });
    return warnings;
  }

  Section
  LivingCase::parameters_for(const Request &request, const bool goes_on)
  {
    Section parameters = request.parameters;
    std::string folder = request.output;
    if (folder.empty())
      {
        mpi::on_root(communicator, [&] {
          if (!scratch || !goes_on)
            scratch.emplace();
          folder = scratch->path();
        });
        mpi::broadcast(communicator, folder);
        // Nobody would see them.
        for (const char *const entry : {"Frames per period", "Vorticity", "Q criterion"})
          parameters.subsection("Output").set(entry, "0", "");
      }
    parameters.set("Output/Directory", folder, "output");
    return parameters;
  }

  void
  LivingCase::forget_mesh_unless_it_serves(const Request &request)
  {
    std::string input;
    mpi::on_root(communicator, [&] {
      Section parameters = with_named_mesh(request);
      const Units units = declare_mesh(parameters);
      const Section &section = parameters.subsection("Mesh");
      input = mesh_input_of(parameters, units) + section.text("Partitioner");
      // The estimate needs what only the surface can tell.
      if (geometry && geometry->origin.is_surface() && !geometry->bumps &&
          section.boolean("Estimate error"))
        mesh_input.clear();
    });
    // A stored run brings its own mesh.
    if (mpi::any(communicator, input != mesh_input) || !request.restart.empty())
      {
        geometry = nullptr;
        state = {};
        is_mesh_final = false;
      }
    mesh_input = input;
  }

  void
  LivingCase::start(Case &own, const Request &request, const bool is_unchanged)
  {
    // What this solve may not use is dropped, in case it stops before it has a state.
    if (!request.restart.empty())
      own.restart_from(request.restart);
    // A fixed number of cycles gives a result that depends on the start.
    else if (own.run.settings->solver.n_cycles && !(is_unchanged && was_interrupted))
      state = {};
    else if (is_unchanged)
      own.start_from(state);
    else
      {
        state.march = {};
        own.start_from_neighbour(state);
      }
  }

  void
  LivingCase::keep_work_of(Case &own, const std::size_t n_cells_before)
  {
    Run &run = own.run;
    geometry = run.geometry;
    if (std::optional<SavedState> &under_way = run.holdings.value().state;
        under_way && was_interrupted)
      state = std::move(*under_way);
    else if (run.solution.convergence.converged || run.solution.cycles)
      state = {run.solution.flow, run.solution.method};
    else if (mpi::any(communicator, geometry->mesh.cells.size() != n_cells_before))
      state = {};
  }
} // namespace hb_ns
