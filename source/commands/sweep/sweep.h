#pragma once

#include "sweep_plan.h"

#include <hb_ns/base/mpi.h>
#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /**
   * Solves those cases of a plan that the output folder does not yet hold, shared among
   * `n_groups` groups of ranks, and writes the table. Returns whether all converged.
   */
  bool
  run_sweep(const Section &parameters,
            const SweepPlan &plan,
            unsigned int n_groups,
            MPI_Comm communicator);

  /// Checks each case and prints its warnings. Throws an InputError at the first bad one.
  void
  validate_sweep(const Section &parameters, const SweepPlan &plan, MPI_Comm communicator);
} // namespace hb_ns
