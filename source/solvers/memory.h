#pragma once

#include "settings.h"

#include <hb_ns/base/log.h>
#include <hb_ns/base/mpi.h>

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
    std::size_t n_elastic_vertices = 0;
    /// What the flow is to carry, and on how many time points; 0 for those that the flow
    /// needs.
    unsigned int n_scalars = 0;
    unsigned int n_scalar_points = 0;
    /// False for the transport on a stored flow.
    bool solves_flow = true;
  };

  /// The peak, summed over ranks, in MB.
  double
  estimate_memory(const RunSize &size);

  /// What the instants' smoother takes besides if the flow is strongly convective, in MB.
  double
  estimate_reserve(const RunSize &size);

  /// The lowest limit of the control groups that `membership` lists as /proc/self/cgroup
  /// does, in MB.
  /// Containers and batch systems set these. `root` is where they are mounted.
  double
  group_memory_limit(const std::string &membership, const std::string &root);

  /// This rank's even share of what its machine can give these ranks, in MB, including
  /// what they hold now.
  double
  memory_per_rank(MPI_Comm communicator);

  /// What a case may take, the same on all its ranks.
  struct MemoryBudget
  {
    RunSize
    size_with(Method method, unsigned int n_points) const;

    bool
    fits(Method method, unsigned int n_points) const;

    /// Prints the estimate, and returns whether there is room for the reserve too.
    bool
    announce(Method method, unsigned int n_points, Log &log) const;

    /// Its method and time points do not matter.
    RunSize size;
    double available;
  };

  /// Throws an InputError that says what would fit, unless the run does.
  void
  require_memory(const RunSize &size, double available, const std::string &mesh_source);

  /// The peak so far, summed over ranks, in MB.
  double
  peak_memory(MPI_Comm communicator);
} // namespace hb_ns
