#include "boundary_shape.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  BoundaryShape::BoundaryShape(const Surface &surface, const std::vector<Polyline> &lines)
    : region_of(surface.triangles.size())
    , surface(surface)
  {
    std::set<std::pair<unsigned int, unsigned int>> line_edges;
    for (const Polyline &line : lines)
      for (std::size_t i = 1; i < line.size(); ++i)
        line_edges.insert(std::minmax(line[i - 1], line[i]));

    const Neighbours neighbours = neighbours_of(surface);
    const auto ends_of = [&](const unsigned int triangle, const unsigned int edge) {
      const Triangle &corners = surface.triangles[triangle];
      return std::pair<unsigned int, unsigned int>(
        std::minmax(corners[edge], corners[(edge + 1) % 3]));
    };
    Neighbours cut = neighbours;
    for (unsigned int t = 0; t < cut.size(); ++t)
      for (unsigned int edge = 0; edge < 3; ++edge)
        if (line_edges.count(ends_of(t, edge)) > 0)
          cut[t][edge] = no_triangle;

    for (const Piece &piece : pieces_of(surface, cut, false))
      {
        std::vector<Triangle> &own = triangles.emplace_back();
        for (const unsigned int t : piece)
          {
            region_of[t] = regions.size();
            own.push_back(surface.triangles[t]);
          }
        trees.emplace_back(surface.points, own);
        const bool is_cap = surface.is_on_cap(piece[0]);
        const Point area = area_vector_of(surface, piece);
        regions.push_back(
          {is_cap, is_cap || is_flat(surface, piece, 1e-4) ? unit(area) : Point{}});
      }

    for (unsigned int t = 0; t < neighbours.size(); ++t)
      for (unsigned int edge = 0; edge < 3; ++edge)
        if (const unsigned int beyond = region_of[neighbours[t][edge]];
            region_of[t] < beyond)
          {
            const auto [a, b] = ends_of(t, edge);
            borders[{region_of[t], beyond}].push_back(
              {surface.points[a], surface.points[b]});
          }
  }

  Point
  BoundaryShape::project(const Point &point,
                         const unsigned int region,
                         const Point &facing) const
  {
    const auto place_and_normal = [&](const TriangleTree::Find &find) {
      const auto [a, b, c] = triangles[region][find.triangle];
      const std::vector<Point> &at = surface.points;
      return std::pair(find.weights[0] * at[a] + find.weights[1] * at[b] +
                         find.weights[2] * at[c],
                       cross(at[b] - at[a], at[c] - at[a]));
    };
    const TriangleTree::Find nearest = trees[region].nearest(point);
    const auto [place, normal] = place_and_normal(nearest);
    if (dot(normal, facing) < -0.7 * norm(normal) * norm(facing))
      if (const auto across = trees[region].first_hit(place, normal, nearest.triangle))
        return place_and_normal(*across).first;
    return place;
  }

  Point
  BoundaryShape::project(const Point &point,
                         const unsigned int region,
                         const unsigned int other_region) const
  {
    const auto border = borders.find(std::minmax(region, other_region));
    if (border == borders.end())
      return point;
    Point nearest = border->second[0][0];
    for (const auto &[start, end] : border->second)
      {
        const Point edge = end - start;
        const Point foot =
          start + std::clamp(dot(point - start, edge) / dot(edge, edge), 0., 1.) * edge;
        if (dot(foot - point, foot - point) < dot(nearest - point, nearest - point))
          nearest = foot;
      }
    return nearest;
  }
} // namespace hb_ns
