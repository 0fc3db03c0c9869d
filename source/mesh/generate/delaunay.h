#pragma once

#include <array>
#include <functional>
#include <vector>

/// @file CGAL's Delaunay refinement. It takes minutes to compile, so it has plain types
/// and depends on none of our headers.
namespace hb_ns::delaunay
{
  using Place = std::array<double, 3>;

  /// A closed surface, and lines on it that edges must follow.
  struct Domain
  {
    std::vector<Place> points;
    std::vector<std::array<unsigned int, 3>> triangles;
    std::vector<std::vector<Place>> lines;
  };

  struct Bounds
  {
    /// The four lengths are multiples of this.
    std::function<double(const Place &)> size;
    double line_edge;
    /// Of the circle around a triangle, and of the sphere around a cell.
    double facet_radius, cell_radius;
    /// From a triangle to the surface.
    double facet_distance;
    /// In degrees. Slivers go by moving vertices, then by weighting them.
    double angle_by_moving, angle_by_weighting;
  };

  struct Cells
  {
    std::vector<Place> vertices;
    std::vector<std::array<unsigned int, 4>> corners;
  };

  /// The boundary is new too, with its vertices on the surface. Each `seed` gives another
  /// mesh. It can hang or crash, so call it isolated().
  Cells
  refine(const Domain &domain, const Bounds &bounds, unsigned int seed);
} // namespace hb_ns::delaunay
