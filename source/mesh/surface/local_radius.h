#pragma once

#include "search.h"
#include "surface.h"

namespace hb_ns
{
  /**
   * The vessel's radius near any point: half the way straight across from the nearest
   * wall. Unlike the largest inscribed ball, that does not shrink at bumps and creases.
   */
  class LocalRadius
  {
  public:
    /// `tree` holds the triangles of the prepared surface.
    LocalRadius(const Surface &surface, const TriangleTree &tree);

    /// It changes slowly, also where a narrow vessel leaves a wide one.
    double
    at(const Point &point) const;

  private:
    std::vector<Point> places;
    std::vector<double> radii;
    /// Lowered near narrower vessels.
    std::vector<double> graded_radii;
    std::optional<PointTree> samples;
  };
} // namespace hb_ns
