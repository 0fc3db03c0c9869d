#include "transport_stage.h"

#include "base/parallel/interruption.h"
#include "flow_stage.h"
#include "results/files/work_files.h"

namespace hb_ns
{
  void
  TransportStage::restart_from(const std::string &folder)
  {
    if (!run.settings->transport.is_empty())
      reached = saved_scalars(work_file(folder, "transport.h5"), run.geometry->mesh,
                              run.distributed_mesh());
  }

  unsigned int
  TransportStage::time_points()
  {
    const Solution &solution = run.solution;
    if (run.settings->transport.n_time_points)
      return *run.settings->transport.n_time_points;
    if (solution.method != name_of(Method::time_stepping))
      return 2 * solution.flow.n_harmonics - 1;
    if (run.is_steady)
      return 1;
    return std::clamp(points_for({solution.flow, solution.method}, run.distributed_mesh(),
                                 run.settings->solver.target_error),
                      15U, most_points_at_first);
  }

  void
  TransportStage::check_memory()
  {
    MemoryBudget memory = run.memory_budget();
    memory.size.solves_flow = false;
    memory.size.n_scalar_points = time_points();
    const unsigned int n_flow_points = 2 * run.solution.flow.n_harmonics - 1;
    mpi::on_root(run.communicator, [&] {
      require_memory(memory.size_with(Method::multigrid, n_flow_points), memory.available,
                     run.geometry->mesh.source);
    });
    memory.announce(Method::multigrid, n_flow_points, run.log);
  }

  bool
  TransportStage::perform()
  {
    double last_saved = run.timer.seconds();
    const auto save_if_due = [&] {
      if (!mpi::any(run.communicator,
                    run.keeps_work && run.timer.seconds() - last_saved >=
                                        run.settings->solver.checkpoint_interval))
        return;
      save_or_warn();
      last_saved = run.timer.seconds();
    };
    try
      {
        return solve_transport(run.flow_model(), run.settings->transport, time_points(),
                               run.solution, reached, save_if_due, run.log, run.timer);
      }
    catch (const Interrupted &)
      {
        if (run.keeps_work)
          save_or_warn();
        throw;
      }
  }

  void
  TransportStage::save()
  {
    save_scalars(work_file(run.folder->path, "transport.h5"), reached, run.geometry->mesh,
                 run.distributed_mesh());
  }
} // namespace hb_ns
