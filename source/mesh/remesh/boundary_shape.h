#pragma once

#include "mesh/surface/search.h"
#include "mesh/surface/surface.h"

#include <deque>
#include <map>

namespace hb_ns
{
  /// The numbers of points on a surface. A closed line ends with its first.
  using Polyline = std::vector<unsigned int>;

  /// The surface that a mesh's boundary stays on, cut into regions along the lines that
  /// its edges follow.
  class BoundaryShape
  {
  public:
    /// The `lines` must hold the rims of all caps.
    BoundaryShape(const Surface &surface, const std::vector<Polyline> &lines);

    struct Region
    {
      bool is_cap;
      /// Zero unless the region is flat.
      Point normal;
    };

    /// The nearest point of a region. Across a narrow gap, it is on the side whose
    /// outward normal is about `facing`.
    Point
    project(const Point &point, unsigned int region, const Point &facing) const;

    /// The nearest point of the line between two regions, or the point itself if they
    /// do not meet.
    Point
    project(const Point &point, unsigned int region, unsigned int other_region) const;

    std::vector<Region> regions;
    /// By triangle of the surface.
    std::vector<unsigned int> region_of;

  private:
    const Surface &surface;
    /// These two by region.
    std::vector<std::vector<Triangle>> triangles;
    std::deque<TriangleTree> trees;
    std::map<std::pair<unsigned int, unsigned int>, std::vector<std::array<Point, 2>>>
      borders;
  };
} // namespace hb_ns
