#include "fit_wall.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The gap between the surface and the triangles around one vertex.
    struct Gap
    {
      void
      add(const double weight, const double gap)
      {
        weighted_sum += weight * gap;
        weights += weight;
      }

      double weighted_sum = 0;
      double weights = 0;
    };

    /// Halves the steps at cells that they would flatten, and in the end gives them up.
    void
    shorten_harmful_steps(const Mesh &mesh, std::vector<Point> &steps)
    {
      const auto is_harmed = [&](const Tetrahedron &cell) {
        std::array<Point, 4> moved = mesh.corners(cell);
        for (unsigned int i = 0; i < 4; ++i)
          moved[i] += steps[cell[i]];
        return signed_quality(moved) < 0.3 * signed_quality(mesh.corners(cell));
      };
      for (unsigned int round = 0, n_harmed = 1; n_harmed > 0; ++round)
        {
          n_harmed = 0;
          for (const Tetrahedron &cell : mesh.cells)
            if (is_harmed(cell))
              {
                ++n_harmed;
                for (const unsigned int vertex : cell)
                  steps[vertex] = (round < 4 ? 0.5 : 0) * steps[vertex];
              }
        }
    }
  } // namespace

  std::array<double, 3>
  gaps_at_edges(const Mesh &mesh,
                const Triangle &triangle,
                const BoundaryShape &shape,
                const unsigned int region)
  {
    const Point normal = unit(mesh.area_vector(triangle));
    std::array<double, 3> gaps{};
    for (unsigned int i = 0; i < 3; ++i)
      {
        const Point middle =
          0.5 * (mesh.vertices[triangle[i]] + mesh.vertices[triangle[(i + 1) % 3]]);
        gaps[i] = dot(shape.project(middle, region, normal) - middle, normal);
      }
    return gaps;
  }

  void
  fit_wall(Mesh &mesh, const BoundaryShape &shape)
  {
    const std::size_t n_vertices = mesh.vertices.size();
    // A vertex stays within a flat region, and does not move where two of them meet.
    std::vector<std::set<unsigned int>> flat_regions(n_vertices);
    for (unsigned int region = 0; region < mesh.faces.size(); ++region)
      if (norm(shape.regions[region].normal) > 0)
        for (const Triangle &triangle : mesh.faces[region].triangles)
          for (const unsigned int vertex : triangle)
            flat_regions[vertex].insert(region);

    std::vector<Point> normals(n_vertices);
    std::vector<Gap> over_area(n_vertices), along_rim(n_vertices);
    for (unsigned int region = 0; region < mesh.faces.size(); ++region)
      if (norm(shape.regions[region].normal) == 0)
        for (const Triangle &triangle : mesh.faces[region].triangles)
          {
            const Point area = mesh.area_vector(triangle);
            const std::array<double, 3> gaps =
              gaps_at_edges(mesh, triangle, shape, region);
            for (unsigned int i = 0; i < 3; ++i)
              {
                const unsigned int start = triangle[i], end = triangle[(i + 1) % 3];
                normals[start] += area;
                // Both means are exact for a parabola.
                over_area[start].add(norm(area), (gaps[0] + gaps[1] + gaps[2]) / 3);
                if (!flat_regions[start].empty() &&
                    flat_regions[start] == flat_regions[end])
                  for (const unsigned int vertex : {start, end})
                    along_rim[vertex].add(norm(mesh.vertices[end] - mesh.vertices[start]),
                                          2 * gaps[i] / 3);
              }
          }

    std::vector<Point> steps(n_vertices);
    for (unsigned int v = 0; v < n_vertices; ++v)
      {
        const Gap &gap = flat_regions[v].empty() ? over_area[v] : along_rim[v];
        if (gap.weights == 0 || flat_regions[v].size() > 1)
          continue;
        const Point normal = unit(normals[v]);
        Point direction = normal;
        for (const unsigned int region : flat_regions[v])
          direction -=
            dot(normal, shape.regions[region].normal) * shape.regions[region].normal;
        steps[v] = gap.weighted_sum / gap.weights /
                   std::max(dot(direction, normal), 0.2) * direction;
      }
    shorten_harmful_steps(mesh, steps);
    for (unsigned int v = 0; v < n_vertices; ++v)
      mesh.vertices[v] += steps[v];
  }
} // namespace hb_ns
