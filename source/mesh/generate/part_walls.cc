#include "part_walls.h"

#include "base/graph.h"
#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Those of the `cells` that hang together with the last by their sides.
    std::vector<unsigned int>
    take_one_side(const Mesh &mesh, std::vector<unsigned int> &cells)
    {
      std::vector<unsigned int> side{cells.back()};
      cells.pop_back();
      for (std::size_t next = 0; next < side.size(); ++next)
        {
          const Tetrahedron &own = mesh.cells[side[next]];
          const auto joined =
            std::partition(cells.begin(), cells.end(), [&](const unsigned int cell) {
              return std::count_if(
                       own.begin(), own.end(), [&](const unsigned int corner) {
                         return std::count(mesh.cells[cell].begin(),
                                           mesh.cells[cell].end(), corner) > 0;
                       }) < 3;
            });
          side.insert(side.end(), joined, cells.end());
          cells.erase(joined, cells.end());
        }
      return side;
    }
  } // namespace

  void
  split_shared_vertices(Mesh &mesh)
  {
    const unsigned int n_vertices = mesh.vertices.size();
    const Graph cells_at = cells_around_vertices(mesh.cells, n_vertices);
    for (unsigned int vertex = 0; vertex < n_vertices; ++vertex)
      {
        std::vector<unsigned int> cells(cells_at[vertex].begin(), cells_at[vertex].end());
        take_one_side(mesh, cells);
        while (!cells.empty())
          {
            const unsigned int copy = mesh.vertices.size();
            mesh.vertices.push_back(mesh.vertices[vertex]);
            for (const unsigned int cell : take_one_side(mesh, cells))
              std::replace(mesh.cells[cell].begin(), mesh.cells[cell].end(), vertex,
                           copy);
          }
      }
  }

  void
  return_stray_vertices(FirstMesh &first)
  {
    Mesh &mesh = first.mesh;
    const FirstMesh::Bounds &bounds = *first.bounds;
    std::map<unsigned int, Point> normals;
    for (const Face &face : mesh.faces)
      for (const Triangle &triangle : face.triangles)
        for (const unsigned int vertex : triangle)
          normals[vertex] += mesh.area_vector(triangle);
    const Graph cells_at = cells_around_vertices(mesh.cells, mesh.vertices.size());
    const auto is_flat_cell = [&](const unsigned int cell) {
      return signed_quality(mesh.corners(mesh.cells[cell])) < 1e-3;
    };
    for (const auto &[vertex, normal] : normals)
      if (const unsigned int nearest =
            bounds.tree.nearest(mesh.vertices[vertex]).triangle;
          dot(unit(normal), unit(bounds.surface.area_vector(nearest))) < -0.7)
        {
          const Point stray = mesh.vertices[vertex];
          mesh.vertices[vertex] =
            first.shape->project(stray, first.shape->region_of[nearest], normal);
          if (std::any_of(cells_at[vertex].begin(), cells_at[vertex].end(), is_flat_cell))
            mesh.vertices[vertex] = stray;
        }
  }
} // namespace hb_ns
