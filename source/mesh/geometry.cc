#include "geometry.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  std::string
  format_point(const Point &point)
  {
    return fmt::format("({:.5g}, {:.5g}, {:.5g})", point[0], point[1], point[2]);
  }

  double
  enclosed_volume(const Mesh &mesh)
  {
    double volume = 0;
    for (const Face &face : mesh.faces)
      if (!face.interior)
        for (const Triangle &triangle : face.triangles)
          volume += dot(mesh.area_vector(triangle),
                        mesh.vertices[triangle[0]] - mesh.vertices[0]) /
                    3;
    return volume;
  }

  Point
  extent(const std::vector<Point> &points)
  {
    Point low = points.at(0);
    Point high = low;
    for (const Point &point : points)
      for (unsigned int d = 0; d < 3; ++d)
        {
          low[d] = std::min(low[d], point[d]);
          high[d] = std::max(high[d], point[d]);
        }
    return high - low;
  }

  void
  require_finite(const std::vector<Point> &points, const std::string &source)
  {
    for (std::size_t p = 0; p < points.size(); ++p)
      if (!std::isfinite(norm(points[p])))
        throw InputError(
          fmt::format("{}: point {} (counted from 0) lies at {}. Export the mesh again.",
                      source, p, format_point(points[p])));
  }

  VertexFinder::VertexFinder(const Mesh &mesh)
    : vertices(mesh.vertices)
  {
    std::vector<bool> is_corner(vertices.size());
    double sum_of_edges = 0;
    for (const Tetrahedron &cell : mesh.cells)
      {
        sum_of_edges += norm(vertices[cell[0]] - vertices[cell[1]]);
        for (const unsigned int vertex : cell)
          is_corner[vertex] = true;
      }
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (is_corner[v])
        largest_coordinate = std::max(largest_coordinate, norm(vertices[v]));

    // Text files often have six digits. The lower bound keeps box numbers within a long.
    tolerance = std::max(
      std::min(2e-5 * largest_coordinate, 0.1 * sum_of_edges / mesh.cells.size()),
      1e-14 * largest_coordinate + 1e-100);
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (is_corner[v])
        sorted.emplace_back(box_of(vertices[v], 0), v);
    std::sort(sorted.begin(), sorted.end());
  }

  VertexFinder::Box
  VertexFinder::box_of(const Point &point, const double shift) const
  {
    Box box;
    for (unsigned int d = 0; d < 3; ++d)
      box[d] = std::lround((point[d] + shift) / (10 * tolerance));
    return box;
  }

  std::optional<unsigned int>
  VertexFinder::find(const Point &point) const
  {
    std::optional<unsigned int> nearest;
    if (!(norm(point) <= largest_coordinate + tolerance))
      return nearest;
    double distance = tolerance;
    const Box low = box_of(point, -tolerance);
    const Box high = box_of(point, tolerance);
    for (long x = low[0]; x <= high[0]; ++x)
      for (long y = low[1]; y <= high[1]; ++y)
        for (auto entry = std::lower_bound(sorted.begin(), sorted.end(),
                                           std::pair{Box{x, y, low[2]}, 0u});
             entry != sorted.end() && entry->first <= Box{x, y, high[2]}; ++entry)
          if (const double gap = norm(vertices[entry->second] - point); gap < distance)
            {
              distance = gap;
              nearest = entry->second;
            }
    return nearest;
  }
} // namespace hb_ns
