#pragma once

#include <hb_ns/base/mpi.h>
#include <hb_ns/solvers/settings.h>

namespace hb_ns
{
  struct RunSize
  {
    std::size_t n_vertices;
    std::size_t n_cells;
    unsigned int n_time_points;
    unsigned int n_ranks;
    Method method;
    bool viscosity_varies;
  };

  /// The peak, summed over ranks, in MB.
  double
  estimate_memory(const RunSize &size);

  /// What the linear solver takes besides if the flow is strongly convective, in MB.
  double
  estimate_reserve(const RunSize &size);

  /// What the ranks' machines can give in all, in MB, including what the ranks hold now.
  double
  available_memory(MPI_Comm communicator);

  /// Throws an InputError that says what would fit, unless the run does.
  void
  require_memory(const RunSize &size, double available, const std::string &mesh_source);

  /// The peak so far, summed over ranks, in MB.
  double
  peak_memory(MPI_Comm communicator);
} // namespace hb_ns
