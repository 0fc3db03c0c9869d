#include "memory.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

namespace hb_ns
{
  namespace
  {
    constexpr double megabyte = 1024. * 1024;
    constexpr double unlimited = std::numeric_limits<double>::infinity();

    /// A figure that Linux gives in kB after `key`, in MB.
    double
    kernel_figure(const std::string &file, const std::string &key, const double otherwise)
    {
      std::ifstream stream(file);
      double kilobytes = 0;
      for (std::string word; stream >> word;)
        if (word == key && stream >> kilobytes)
          return kilobytes / 1024;
      return otherwise;
    }

    /// Containers and batch systems limit memory through a control group.
    double
    group_limit()
    {
      std::string group;
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        if (line.rfind("0::", 0) == 0)
          group = line.substr(3);

      std::vector<std::string> files{"/sys/fs/cgroup/memory.max",
                                     "/sys/fs/cgroup/memory/memory.limit_in_bytes"};
      for (; group.size() > 1; group.erase(group.rfind('/')))
        files.push_back("/sys/fs/cgroup" + group + "/memory.max");
      double limit = unlimited;
      for (const std::string &file : files)
        if (double bytes = 0; std::ifstream(file) >> bytes)
          limit = std::min(limit, bytes / megabyte);
      return limit;
    }
  } // namespace

  double
  estimate_memory(const RunSize &size)
  {
    const double n_points = size.n_time_points;
    const double per_rank = 170 * megabyte;
    // Only jacobi keeps the triangulation.
    const double per_cell = (size.method == Method::jacobi ? 500 : 120) +
                            (size.viscosity_varies ? 8 * n_points : 0);
    // Fitted to measured peaks. jacobi has a long Krylov basis, time stepping only the
    // series of its last cycle.
    const double per_instant = size.method == Method::jacobi          ? 5300
                               : size.method == Method::time_stepping ? 220
                                                                      : 420;
    const double per_vertex = 3000 + per_instant * n_points;
    const double per_elastic_vertex =
      4000 + (size.method == Method::multigrid ? 150 * n_points : 0);
    const double solving = size.n_cells * per_cell + size.n_vertices * per_vertex +
                           size.n_elastic_vertices * per_elastic_vertex;
    const double distributing = 950. * size.n_cells;
    return (size.n_ranks * per_rank + std::max(solving, distributing)) / megabyte;
  }

  double
  estimate_reserve(const RunSize &size)
  {
    // With the part of the Krylov basis that an easy flow leaves unused.
    return size.method == Method::multigrid
             ? size.n_vertices * (1000 + 590. * size.n_time_points) / megabyte
             : 0;
  }

  double
  memory_per_rank(MPI_Comm communicator)
  {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double held =
      mpi::sum(machine, kernel_figure("/proc/self/status", "VmRSS:", 0));
    const double on_machine =
      mpi::is_root(machine)
        ? std::min(held + kernel_figure("/proc/meminfo", "MemAvailable:", unlimited),
                   group_limit())
        : 0;
    const double share = mpi::sum(machine, on_machine) / mpi::size(machine);
    MPI_Comm_free(&machine);
    return share;
  }

  RunSize
  MemoryBudget::size_with(const Method method, const unsigned int n_points) const
  {
    RunSize run = size;
    run.method = method;
    run.n_time_points = n_points;
    return run;
  }

  bool
  MemoryBudget::fits(const Method method, const unsigned int n_points) const
  {
    return estimate_memory(size_with(method, n_points)) <= available;
  }

  bool
  MemoryBudget::announce(const Method method, const unsigned int n_points, Log &log) const
  {
    const double estimate = estimate_memory(size_with(method, n_points));
    const double reserve = estimate_reserve(size_with(method, n_points));
    const bool has_room = estimate + reserve <= available;
    log.print(
      fmt::format("Memory: about {:.0f} MB on {} rank{}{}", estimate, size.n_ranks,
                  size.n_ranks == 1 ? "" : "s",
                  has_room && reserve > 0.2 * estimate
                    ? fmt::format(", or {:.0f} MB if the flow proves strongly convective",
                                  estimate + reserve)
                    : ""));
    return has_room;
  }

  void
  require_memory(const RunSize &size,
                 const double available,
                 const std::string &mesh_source)
  {
    const double needed = estimate_memory(size);
    if (needed <= available)
      return;

    RunSize smaller = size;
    while (smaller.n_time_points > 1 && estimate_memory(smaller) > available)
      smaller.n_time_points -= 2;
    const std::string fewer_points =
      size.method != Method::time_stepping && estimate_memory(smaller) <= available
        ? fmt::format("Time points = {}, ", smaller.n_time_points)
        : "";
    throw InputError(fmt::format(
      "{}: {} cells at {} time points need about {:.1f} GB of memory, and {:.1f} GB are "
      "free. What would fit: {}a mesh of about {:.0f} cells, or ranks on more machines.",
      mesh_source, size.n_cells, size.n_time_points, needed / 1024, available / 1024,
      fewer_points, std::floor(0.9 * size.n_cells * available / needed)));
  }

  double
  peak_memory(MPI_Comm communicator)
  {
    return mpi::sum(communicator, kernel_figure("/proc/self/status", "VmHWM:", 0));
  }
} // namespace hb_ns
