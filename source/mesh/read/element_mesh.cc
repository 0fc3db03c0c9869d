#include "element_mesh.h"

#include "base/limits.h"
#include "mesh/check/cell_sides.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The tetrahedra between a vertex and the triangles of the sides that lack it.
    std::vector<Tetrahedron>
    cone_from(const unsigned int apex, const std::vector<Corners> &sides)
    {
      std::vector<Triangle> triangles;
      for (const Corners &side : sides)
        if (std::find(side.begin(), side.end(), apex) == side.end())
          split_polygon(side, triangles);
      std::vector<Tetrahedron> cells;
      cells.reserve(triangles.size());
      for (const auto &[a, b, c] : triangles)
        cells.push_back({a, b, c, apex});
      return cells;
    }

    /// False if one of them is flat, or inside out against the others.
    bool
    fill_their_cell(const std::vector<Tetrahedron> &cells, const Mesh &mesh)
    {
      double total = 0;
      for (const Tetrahedron &cell : cells)
        total += mesh.volume(cell);
      return std::all_of(cells.begin(), cells.end(), [&](const Tetrahedron &cell) {
        return mesh.volume(cell) * total > 1e-4 * total * total / cells.size();
      });
    }
  } // namespace

  std::vector<Corners>
  sides_of_cell(const Corners &corners)
  {
    static const std::map<std::size_t, std::vector<Corners>> shapes = {
      {4, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
      {5, {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}}},
      {6, {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}}},
      {8,
       {{0, 1, 2, 3},
        {4, 7, 6, 5},
        {0, 4, 5, 1},
        {1, 5, 6, 2},
        {2, 6, 7, 3},
        {3, 7, 4, 0}}}};
    std::vector<Corners> sides = shapes.at(corners.size());
    for (Corners &side : sides)
      for (unsigned int &corner : side)
        corner = corners[corner];
    return sides;
  }

  void
  split_polygon(const Corners &corners, std::vector<Triangle> &triangles)
  {
    const std::size_t n = corners.size();
    if (n == 3 && corners[0] != corners[1] && corners[1] != corners[2] &&
        corners[2] != corners[0])
      return triangles.push_back({corners[0], corners[1], corners[2]});
    const std::size_t first =
      std::min_element(corners.begin(), corners.end()) - corners.begin();
    for (std::size_t i = 1; i + 1 < n; ++i)
      // Some programs write a prism as a hexahedron with repeated corners.
      if (const Triangle triangle{corners[first], corners[(first + i) % n],
                                  corners[(first + i + 1) % n]};
          triangle[0] != triangle[1] && triangle[1] != triangle[2] &&
          triangle[2] != triangle[0])
        triangles.push_back(triangle);
  }

  ElementMesh::ElementMesh(const std::string &source)
  {
    mesh.source = source;
  }

  unsigned int
  ElementMesh::region(const int number, const std::string &name)
  {
    const auto [place, is_new] =
      region_places.try_emplace({number, name}, regions.size());
    if (is_new)
      regions.push_back({name.empty() ? std::to_string(number) : name, number});
    if (regions.size() > limits::max_regions)
      throw InputError(fmt::format("{} has more than the limit of {} regions. Label the "
                                   "cells by their material.",
                                   mesh.source, limits::max_regions));
    return place->second;
  }

  unsigned int
  ElementMesh::face(const int number, const std::string &name)
  {
    const auto [place, is_new] =
      face_places.try_emplace({number, name}, mesh.faces.size());
    if (is_new)
      mesh.faces.push_back(
        {name.empty() ? std::to_string(number) : name, number, false, {}, {}});
    return place->second;
  }

  void
  ElementMesh::check_corners(const Corners &corners) const
  {
    for (const unsigned int vertex : corners)
      if (vertex >= mesh.vertices.size())
        throw InputError(fmt::format("{} is damaged: an element has a vertex that is not "
                                     "among its {}. Export it again.",
                                     mesh.source, mesh.vertices.size()));
  }

  void
  ElementMesh::add_cell(const Corners &corners, const unsigned int region)
  {
    if (corners.size() != 4)
      return add_polyhedron(sides_of_cell(corners), region);
    check_corners(corners);
    mesh.cells.push_back({corners[0], corners[1], corners[2], corners[3]});
    cell_regions.push_back(region);
  }

  void
  ElementMesh::add_polyhedron(const std::vector<Corners> &sides,
                              const unsigned int region)
  {
    Corners vertices;
    for (const Corners &side : sides)
      vertices.insert(vertices.end(), side.begin(), side.end());
    check_corners(vertices);
    std::sort(vertices.begin(), vertices.end());
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    if (vertices.size() < 4 || sides.size() < 4)
      throw InputError(mesh.source + " is damaged: a cell has fewer than four corners or "
                                     "sides. Export a mesh in three dimensions.");

    // All diagonals of the sides at the lowest vertex start there, so its cone fits them.
    std::vector<Tetrahedron> cells = cone_from(vertices[0], sides);
    if (vertices.size() > 4 && !fill_their_cell(cells, mesh))
      {
        const auto [place, is_new] = centres.try_emplace(vertices, mesh.vertices.size());
        if (is_new)
          {
            Point centre = {};
            for (const unsigned int vertex : vertices)
              centre += (1. / vertices.size()) * mesh.vertices[vertex];
            mesh.vertices.push_back(centre);
          }
        cells = cone_from(place->second, sides);
      }
    n_split += vertices.size() > 4;
    mesh.cells.insert(mesh.cells.end(), cells.begin(), cells.end());
    cell_regions.resize(mesh.cells.size(), region);
  }

  void
  ElementMesh::add_polygon(const Corners &corners, const unsigned int face)
  {
    check_corners(corners);
    split_polygon(corners, mesh.faces[face].triangles);
  }

  void
  ElementMesh::drop_unmarked_inner_sides()
  {
    for (Face &face : mesh.faces)
      if (face.number == 0)
        {
          const CellSides sides(mesh);
          const auto is_inner = [&](const Triangle &triangle) {
            const std::size_t side = sides.find(triangle);
            return side < sides.size() && sides.touches_next(side);
          };
          face.triangles.erase(
            std::remove_if(face.triangles.begin(), face.triangles.end(), is_inner),
            face.triangles.end());
        }
  }
} // namespace hb_ns
