#pragma once

#include "mesh/surface/cross_section.h"

namespace hb_ns
{
  /// Where to cut a closed surface so that its ends are square.
  struct Ends
  {
    /// Branches that are nowhere as wide as `smallest_radius` are cut off. With
    /// `is_prepared`, someone has cut the real ends, so a blind one is likely a sac.
    Ends(const Surface &surface, double smallest_radius, bool is_prepared);

    /// For blind ends and provisional caps, and for thin branches.
    std::vector<CrossSection> at_tips, of_thin_branches;
    /// The tips that could be those of a sac or of a vessel, and stay wall.
    std::vector<Point> doubtful;
  };

  /// Square to the vessel at each point; nothing for one that is not in or near it.
  std::vector<std::optional<CrossSection>>
  sections_at(const Surface &surface, const std::vector<Point> &points);
} // namespace hb_ns
