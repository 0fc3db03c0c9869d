#include "bumps.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  WallBumps::WallBumps(const Surface &surface, const double scale)
    : points(surface.points)
    , normals(points.size())
  {
    for (Point &point : points)
      point = scale * point;
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      if (!surface.is_on_cap(t))
        for (const unsigned int corner : triangles.emplace_back(surface.triangles[t]))
          normals[corner] += surface.area_vector(t);
    std::transform(normals.begin(), normals.end(), normals.begin(), unit);
    if (!triangles.empty())
      tree.emplace(points, triangles);
  }

  Point
  WallBumps::nearest_place(const Point &point) const
  {
    const auto [triangle, distance, weights] = tree->nearest(point);
    Point place{};
    for (unsigned int i = 0; i < 3; ++i)
      {
        const unsigned int j = (i + 1) % 3, a = triangles[triangle][i],
                           b = triangles[triangle][j];
        // How far an arc with these normals at its ends rises above the edge.
        const double rise = dot(normals[b] - normals[a], points[b] - points[a]) / 8;
        place += weights[i] * points[a] +
                 4 * weights[i] * weights[j] * rise * unit(normals[a] + normals[b]);
      }
    return place;
  }

  double
  WallBumps::missed_slope(const Point &place,
                          const Point &normal,
                          const Point &edge) const
  {
    if (!tree || !(norm(edge) > 0))
      return 0;
    const auto height_at = [&](const double n_edges) {
      return dot(nearest_place(place + n_edges * edge) - place, normal);
    };
    // It is zero for any shape that the mesh can follow.
    const double fourth_difference = height_at(-2) - 4 * height_at(-1) +
                                     6 * height_at(0) - 4 * height_at(1) + height_at(2);
    // The factor is that of a wave four edges long. At a crease the flow separates, and
    // the shear no longer follows the slope.
    constexpr double steepest = 0.15;
    return std::min(pi / 8 * std::abs(fourth_difference) / norm(edge), steepest);
  }
} // namespace hb_ns
