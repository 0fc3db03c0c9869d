#include "fit_wall.h"
#include "mesh/geometry.h"
#include "size_pattern.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Of a cell's length to its width. The wall alone cannot tell where the flow allows
    /// more.
    constexpr double most_stretch = 2.6;
    /// Of the curvature: at a sharp crease, and on a flat wall.
    constexpr double most_curvature = 3, least_curvature = 0.7;

    /// The second derivatives of the surface's height over a triangle whose corners lie
    /// on it.
    SymmetricMatrix
    curvature_over(const Mesh &mesh,
                   const Triangle &triangle,
                   const std::array<double, 3> &gaps)
    {
      const auto [a, b, c] = triangle;
      const std::array<Point, 3> gradients =
        triangle_gradients({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]});
      // The height is the sum of 4 N_i N_j times the gap at edge i-j.
      SymmetricMatrix curvature;
      for (unsigned int i = 0; i < 3; ++i)
        curvature +=
          8 * gaps[i] * SymmetricMatrix::outer(gradients[i], gradients[(i + 1) % 3]);
      return curvature;
    }

    /// From the curvature in units of the radius, which on a tube is 1 around it and 0
    /// along it. Edges then cut equally deep into the surface, whatever their direction.
    SymmetricMatrix
    fineness_for(const SymmetricMatrix &curvature, const Point &normal)
    {

      const SymmetricMatrix size =
        with_eigenvalues(within_plane(curvature, normal), [&](const double value) {
          return std::min(std::abs(value), most_curvature);
        });
      // A flat wall has no direction.
      const double largest = PrincipalAxes(size).values[2];
      return with_size_across(
        size + SymmetricMatrix::isotropic(std::max(0., least_curvature - largest)),
        normal);
    }
  } // namespace

  SymmetricMatrix
  with_size_across(const SymmetricMatrix &sizes, const Point &normal)
  {
    const SymmetricMatrix within = within_plane(sizes, normal);
    return within +
           PrincipalAxes(within).values[2] * SymmetricMatrix::outer(normal, normal);
  }

  SizePattern
  pattern_of_shape(const Mesh &mesh,
                   const BoundaryShape &shape,
                   const LocalRadius &radius)
  {

    std::vector<SymmetricMatrix> curvatures(mesh.vertices.size());
    std::vector<Point> normals(mesh.vertices.size());
    std::vector<double> areas(mesh.vertices.size());
    std::vector<Triangle> triangles;
    for (unsigned int region = 0; region < mesh.faces.size(); ++region)
      if (!shape.regions[region].is_cap)
        for (const Triangle &triangle : mesh.faces[region].triangles)
          {
            const Point area = mesh.area_vector(triangle);
            const SymmetricMatrix curvature = curvature_over(
              mesh, triangle, gaps_at_edges(mesh, triangle, shape, region));
            for (const unsigned int vertex : triangle)
              {
                curvatures[vertex] += norm(area) * curvature;
                normals[vertex] += area;
                areas[vertex] += norm(area);
              }
            triangles.push_back(triangle);
          }

    std::vector<SymmetricMatrix> fineness(mesh.vertices.size());
    std::vector<double> radii(mesh.vertices.size());
    for (unsigned int v = 0; v < areas.size(); ++v)
      if (areas[v] > 0)
        {
          radii[v] = radius.at(mesh.vertices[v]);
          fineness[v] =
            fineness_for(radii[v] / areas[v] * curvatures[v], unit(normals[v]));
        }
    average_with_neighbours(graph_of(triangles, areas.size()), 1, fineness);

    std::vector<Point> points;
    std::vector<SymmetricMatrix> on_wall, in_core;
    for (unsigned int v = 0; v < areas.size(); ++v)
      if (areas[v] > 0)
        {
          PrincipalAxes axes(fineness[v]);
          const double least = axes.values[2] / std::pow(most_stretch, 2);
          for (double &value : axes.values)
            value = std::max(value, least) / (radii[v] * radii[v]);
          points.push_back(mesh.vertices[v]);
          on_wall.push_back(axes.matrix());
          for (const unsigned int across : {1, 2})
            axes.values[across] /= std::pow(1 - layer_depth, 2);
          in_core.push_back(axes.matrix());
        }
    // A surface that is all caps has nothing to follow.
    for (unsigned int v = 0; v < areas.size() && triangles.empty(); ++v)
      {
        points.push_back(mesh.vertices[v]);
        on_wall.push_back(
          SymmetricMatrix::isotropic(std::pow(radius.at(points.back()), -2)));
        in_core.push_back(on_wall.back());
      }
    const SampledSizes wall(points, on_wall);
    return {wall, wall, {points, in_core}};
  }
} // namespace hb_ns
