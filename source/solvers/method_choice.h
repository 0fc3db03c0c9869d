#pragma once

#include "attempt.h"
#include "methods.h"

/// @file From a model to its periodic flow, by whichever method and resolution serve.
namespace hb_ns
{
  /// Makes the first attempt, and others while they promise a better result.
  Solution
  solve_periodic_flow(FlowModel &model,
                      SavedState start,
                      const Outlook &outlook,
                      const SolverSettings &settings,
                      const MemoryBudget &memory,
                      Progress &progress);
} // namespace hb_ns
