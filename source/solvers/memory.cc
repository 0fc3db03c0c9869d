#include "memory.h"

#include "attempt.h"
#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <sstream>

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

    /// What `ulimit -v` or `ulimit -d` leaves this process, with what it holds now.
    double
    process_limit()
    {
      const std::string status = "/proc/self/status";
      double least = unlimited;
      for (const auto &[resource, key] :
           {std::pair(RLIMIT_AS, "VmSize:"), {RLIMIT_DATA, "VmData:"}})
        if (rlimit limit{};
            getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
          least =
            std::min(least, limit.rlim_cur / megabyte - kernel_figure(status, key, 0) +
                              kernel_figure(status, "VmRSS:", 0));
      return least;
    }

    /// The solved flow, the scalars, and their matrices and factors, which hold whole
    /// packs of instants.
    double
    transport_bytes(const RunSize &size)
    {
      const bool is_marched = size.method == Method::time_stepping;
      const double n_points = size.n_scalar_points > 0 ? size.n_scalar_points
                              : is_marched
                                ? std::min(size.n_time_points, most_points_at_first)
                                : size.n_time_points;
      const double n_lanes = 8 * std::ceil(n_points / 8);
      return 120. * size.n_cells +
             size.n_vertices * (2800 + 60. * size.n_time_points + 450 * n_lanes +
                                16 * size.n_scalars * n_points);
    }
  } // namespace

  double
  group_memory_limit(const std::string &membership, const std::string &root)
  {
    double limit = unlimited;
    // Each line is number:controllers:group, with no controllers in version 2. A
    // container sees its own group as the root.
    for (const std::string &line : split(membership + "\n0::/\n0:memory:/", '\n'))
      if (const std::vector<std::string> parts = split(line, ':');
          parts.size() >= 3 &&
          (parts[1].empty() || contains(',' + parts[1] + ',', ",memory,")))
        for (std::filesystem::path group = line.substr(line.find('/'));;
             group = group.parent_path())
          {
            const std::string file =
              parts[1].empty() ? fmt::format("{}{}/memory.max", root, group.string())
                               : fmt::format("{}/{}{}/memory.limit_in_bytes", root,
                                             parts[1], group.string());
            if (double bytes = 0; std::ifstream(file) >> bytes)
              limit = std::min(limit, bytes / megabyte);
            if (!group.has_relative_path())
              break;
          }
    return limit;
  }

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
    return (size.n_ranks * per_rank +
            std::max({size.solves_flow ? solving : 0, distributing,
                      size.n_scalars > 0 ? transport_bytes(size) : 0})) /
           megabyte;
  }

  double
  estimate_reserve(const RunSize &size)
  {
    // With the part of the Krylov basis that an easy flow leaves unused.
    return size.method == Method::multigrid && size.solves_flow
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
    std::ostringstream membership;
    membership << std::ifstream("/proc/self/cgroup").rdbuf();
    const double on_machine =
      mpi::is_root(machine)
        ? std::min(held + kernel_figure("/proc/meminfo", "MemAvailable:", unlimited),
                   group_memory_limit(membership.str(), "/sys/fs/cgroup"))
        : 0;
    const double share = mpi::sum(machine, on_machine) / mpi::size(machine);
    MPI_Comm_free(&machine);
    return std::min(share, process_limit());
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
    RunSize without_transport = size;
    without_transport.n_scalars = 0;
    std::string fewer_points = estimate_memory(without_transport) <= available
                                 ? "fewer Transport/Time points, "
                                 : "";
    if (size.solves_flow && size.method != Method::time_stepping &&
        estimate_memory(smaller) <= available)
      fewer_points += fmt::format("Time points = {}, ", smaller.n_time_points);
    throw InputError(fmt::format(
      "{}: {} cells at {} time points need about {:.1f} GB of memory, and {:.1f} GB are "
      "free{}. What would fit: {}a mesh of about {:.0f} cells, or ranks on more "
      "machines.",
      mesh_source, size.n_cells, size.n_time_points, needed / 1024, available / 1024,
      process_limit() <= available + 1 ? " within the limit that ulimit has set" : "",
      fewer_points, std::floor(0.9 * size.n_cells * available / needed)));
  }

  double
  peak_memory(MPI_Comm communicator)
  {
    return mpi::sum(communicator, kernel_figure("/proc/self/status", "VmHWM:", 0));
  }
} // namespace hb_ns
