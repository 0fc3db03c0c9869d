#pragma once

#include "meshing_limits.h"

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// A truncated cone.
  struct Segment
  {
    std::array<Point, 2> ends;
    std::array<double, 2> radii;
    /// Of its cap, or empty.
    std::string name = {};

    Point
    axis() const
    {
      return ends[1] - ends[0];
    }

    /// How far along the axis the nearest point to `point` lies, from 0 to 1.
    double
    fraction_at(const Point &point) const;

    double
    distance_to_axis(const Point &point) const;

    double
    radius_near(const Point &point) const;
  };

  /// The edge length that generated cells aim at.
  struct CellSize
  {
    double largest;
    double per_radius;

    /// For a vessel that the segments describe.
    double
    at(const Point &point, const std::vector<Segment> &segments) const;

    /// About how many cells fill that vessel.
    double
    n_cells(const std::vector<Segment> &segments) const;
  };

  inline double
  default_cells_per_radius(const Section &section)
  {
    return section.has("Cell size") ? 1 : 4;
  }

  enum class ShapePart
  {
    volume,
    /// So fine that the flatness of its triangles does not count.
    surface
  };

  /// The unchecked mesh of the subsection's Shape, with lengths in `units`.
  Mesh
  generate_shape(const Section &section,
                 const Units &units,
                 ShapePart part = ShapePart::volume);

  Mesh
  generate_tree(const std::vector<Segment> &segments,
                const CellSize &size,
                ShapePart part,
                const MeshingLimits &limits,
                const std::string &source);
} // namespace hb_ns
