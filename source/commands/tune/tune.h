#pragma once

#include <hb_ns/base/mpi.h>
#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /**
   * Changes a case's RCR values until it meets the measurements in `targets_file`. Writes
   * the last solve's results, and tuned.prm if they meet them, which it returns.
   */
  bool
  tune_outlets(Section parameters,
               const std::string &targets_file,
               MPI_Comm communicator);
} // namespace hb_ns
