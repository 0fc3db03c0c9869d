#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/mpi.h>
#include <hb_ns/base/timer.h>
#include <hb_ns/solvers/solution.h>

#include <functional>

namespace hb_ns
{
  /// What a solver tells the outside while it runs: its steps, and its state for
  /// checkpoints.
  class Progress
  {
  public:
    /// `save` is called on the first rank, at most every `interval` seconds.
    Progress(MPI_Comm communicator,
             Log &log,
             Timer &timer,
             double interval,
             std::function<void(const PeriodicField &)> save);

    /// Counts and prints a nonlinear step.
    void
    record_step(double residual,
                unsigned int linear_iterations,
                const std::string &remark);

    /**
     * Runs `solve`. If it is interrupted, and whenever it calls save_if_due(), the flow
     * that `gather` returns is saved.
     */
    void
    protect(const std::function<PeriodicField()> &gather,
            const std::function<void()> &solve);

    void
    save_if_due();

    Log &log;
    Timer &timer;
    Convergence convergence;

  private:
    void
    save_now();

    MPI_Comm communicator;
    double interval;
    double last_saved;
    std::function<void(const PeriodicField &)> save;
    std::function<PeriodicField()> gather_flow;
  };
} // namespace hb_ns
