#pragma once

#include "base/timer.h"
#include "saved_state.h"

#include <hb_ns/base/log.h>
#include <hb_ns/base/mpi.h>
#include <hb_ns/solvers/solution.h>

#include <functional>
#include <optional>

namespace hb_ns
{
  /// What a solver tells the outside while it runs: its steps, and its state for
  /// checkpoints.
  class Progress
  {
  public:
    /// `save` is called on all ranks, at most every `interval` seconds.
    Progress(MPI_Comm communicator,
             Log &log,
             Timer &timer,
             double interval,
             std::function<void(SavedState)> save);

    /// Counts and prints a nonlinear step.
    void
    record_step(double residual,
                unsigned int linear_iterations,
                const std::string &remark);

    /**
     * Runs `solve`. If it is interrupted, and whenever it calls save_if_due(), the state
     * that `gather` returns is saved.
     */
    void
    protect(const std::function<SavedState()> &gather,
            const std::function<void()> &solve);

    /// A save that fails is only a warning: the solve is worth more than its backup.
    void
    save_if_due();

    Log &log;
    Timer &timer;
    Convergence convergence;
    /// What harmonic balance has cost, in the unit of work.h.
    double work = 0;

    /// Unless it is empty, a march leaves its last state here, from which it would only
    /// conclude again.
    std::optional<MarchState> ended_march;

  private:
    void
    save_now();

    MPI_Comm communicator;
    double interval;
    double last_saved;
    std::function<void(SavedState)> save;
    std::function<SavedState()> gather_state;
  };
} // namespace hb_ns
