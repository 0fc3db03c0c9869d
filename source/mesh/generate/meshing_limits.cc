#include "meshing_limits.h"

#include "base/limits.h"

#include <fmt/core.h>

#include <cmath>

namespace hb_ns
{
  MeshingLimits::MeshingLimits(const Section &section)
    : most_cells(limits::max_generated_cells)
  {
    if (section.has("Maximum cells"))
      most_cells = std::min<double>(section.number("Maximum cells", Range::positive),
                                    limits::max_cells);
    if (section.has("Time limit"))
      seconds =
        section.quantity("Time limit", dimensions::time, Units(), Range::positive);
  }

  void
  MeshingLimits::check(const double n_cells, const std::string &source) const
  {
    if (!(n_cells <= most_cells))
      throw TooManyCells(fmt::format(
        "{} would have about {:.3g} cells; the limit for meshing is {}. Raise Cell size, "
        "lower Cells per radius, or raise Maximum cells.",
        source, n_cells, most_cells));
  }

  double
  MeshingLimits::seconds_for(const double n_cells,
                             const std::string &source,
                             const double n_solids) const
  {
    // A forecast can be this much too high, and the count is checked afterwards.
    constexpr double doubt = 1.3;
    if (!(n_cells <= doubt * most_cells))
      check(n_cells, source);
    return seconds_for(n_cells, n_solids);
  }

  double
  MeshingLimits::seconds_for(const double n_cells, const double n_solids) const
  {
    // About ten times what meshing takes.
    return seconds.value_or(20 + std::pow(n_solids, 1.5) + 500e-6 * n_cells);
  }
} // namespace hb_ns
