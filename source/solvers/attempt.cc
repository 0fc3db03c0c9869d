#include "attempt.h"

#include "work.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  Attempt
  marching_attempt(const SolverSettings &settings, std::string reason)
  {
    return {Method::time_stepping, stored_time_points(settings.steps_per_cycle),
            std::move(reason)};
  }

  unsigned int
  more_points_than(const unsigned int n_points)
  {
    return (n_points + 2) / points_in_pack * points_in_pack + points_in_pack - 1;
  }

  Attempt
  first_attempt(const Outlook &outlook,
                const SolverSettings &settings,
                const MemoryBudget &memory)
  {
    if (settings.method == Method::time_stepping)
      return marching_attempt(settings, "");
    const Method method =
      settings.method == Method::jacobi ? Method::jacobi : Method::multigrid;
    unsigned int n_points = outlook.n_points;
    // An automatic N goes on from where an earlier run had brought it, if that fits.
    if (!settings.n_time_points && !outlook.is_steady)
      while (n_points < std::min(outlook.n_guessed_points, most_automatic_points) &&
             memory.fits(method, n_points + 2))
        n_points += 2;

    if (settings.method != Method::automatic ||
        !memory.fits(Method::time_stepping, marching_attempt(settings, "").n_points))
      return {method, n_points};
    if (outlook.resumes_march)
      return marching_attempt(settings, "the interrupted run had done so");
    if (outlook.is_marched &&
        outlook.n_guessed_points > std::max(most_points_at_first, outlook.n_points))
      return marching_attempt(settings,
                              "the flow that it starts from has too many harmonics");
    if (!memory.fits(method, n_points))
      return marching_attempt(
        settings, fmt::format("{} time points would not fit into memory", n_points));
    return {method, n_points};
  }

} // namespace hb_ns
