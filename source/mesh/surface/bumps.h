#pragma once

#include "search.h"
#include "surface.h"

namespace hb_ns
{
  /// The small bumps of a segmented wall. A mesh that steps over them misses the peaks of
  /// the shear on their tops, and its own flow cannot tell.
  class WallBumps
  {
  public:
    /// All coordinates are multiplied by `scale`.
    explicit WallBumps(const Surface &surface, double scale = 1);

    /// The slope of those that a row of such edges would miss, around a place on the wall
    /// with this unit normal.
    double
    missed_slope(const Point &place, const Point &normal, const Point &edge) const;

  private:
    /// On a smooth wall through the points. The kinks between facets are no part of the
    /// vessel.
    Point
    nearest_place(const Point &point) const;

    std::vector<Point> points, normals;
    std::vector<Triangle> triangles;
    /// Empty without a wall.
    std::optional<TriangleTree> tree;
  };
} // namespace hb_ns
