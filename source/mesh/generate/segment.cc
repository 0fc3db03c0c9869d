#include "gmsh_model.h"
#include "shapes.h"

#include <algorithm>

namespace hb_ns
{
  double
  Segment::fraction_at(const Point &point) const
  {
    return std::clamp(dot(point - ends[0], axis()) / dot(axis(), axis()), 0., 1.);
  }

  double
  Segment::distance_to_axis(const Point &point) const
  {
    return norm(ends[0] + fraction_at(point) * axis() - point);
  }

  double
  Segment::radius_near(const Point &point) const
  {
    return radii[0] + fraction_at(point) * (radii[1] - radii[0]);
  }

  double
  CellSize::at(const Point &point, const std::vector<Segment> &segments) const
  {
    // Away from a narrow vessel, each cell may be this much larger than the last.
    constexpr double growth = 0.2;
    double size = largest;
    for (const Segment &segment : segments)
      {
        const double radius = segment.radius_near(point);
        const double outside = std::max(0., segment.distance_to_axis(point) - radius);
        size = std::min(size, radius / per_radius + growth * outside);
      }
    return size;
  }

  double
  CellSize::n_cells(const std::vector<Segment> &segments) const
  {
    double sum = 0;
    for (const Segment &segment : segments)
      for (const double radius : segment.radii)
        sum += pi * radius * radius * norm(segment.axis()) / 2 /
               std::pow(std::min(largest, radius / per_radius), 3);
    return gmsh_cells_per_cube * sum;
  }
} // namespace hb_ns
