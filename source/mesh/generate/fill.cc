#include "gmsh_model.h"
#include "shapes.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/mesh/geometry.h>

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace hb_ns
{
  namespace
  {
    constexpr int gmsh_line = 1;
    constexpr int gmsh_triangle = 2;

    /// Joins the points that the faces' files each have a copy of.
    void
    merge_equal_points(Mesh &surface)
    {
      std::map<std::array<float, 3>, unsigned int> numbers;
      std::vector<Point> merged;
      for (Face &face : surface.faces)
        {
          std::vector<Triangle> kept;
          for (Triangle triangle : face.triangles)
            {
              for (unsigned int &vertex : triangle)
                {
                  const Point &point = surface.vertices[vertex];
                  const std::array<float, 3> key = {float(point[0]), float(point[1]),
                                                    float(point[2])};
                  vertex = numbers.emplace(key, merged.size()).first->second;
                  if (vertex == merged.size())
                    merged.push_back(point);
                }
              if (triangle[0] != triangle[1] && triangle[1] != triangle[2] &&
                  triangle[2] != triangle[0])
                kept.push_back(triangle);
            }
          face.triangles = kept;
        }
      surface.vertices = merged;
    }

    /// Checks that the surface is closed and in one piece, and turns its triangles one
    /// way.
    void
    orient_closed_surface(Mesh &surface)
    {
      std::map<std::pair<unsigned int, unsigned int>, std::vector<Triangle *>> at_edge;
      std::map<const Triangle *, bool> is_done;
      for (Face &face : surface.faces)
        for (Triangle &triangle : face.triangles)
          {
            is_done[&triangle] = false;
            for (unsigned int i = 0; i < 3; ++i)
              at_edge[std::minmax(triangle[i], triangle[(i + 1) % 3])].push_back(
                &triangle);
          }
      if (at_edge.empty())
        throw InputError(surface.source +
                         " holds no triangles or tetrahedra. Export it again.");
      for (const auto &[edge, triangles] : at_edge)
        if (triangles.size() != 2)
          throw InputError(fmt::format("{}: the surface is not closed: the edge at {} "
                                       "has {} triangles in place of 2. Cap "
                                       "every opening, and give each triangle once.",
                                       surface.source,
                                       format_point(surface.vertices[edge.first]),
                                       triangles.size()));

      std::vector<Triangle *> reached{at_edge.begin()->second[0]};
      is_done[reached[0]] = true;
      for (std::size_t next = 0; next < reached.size(); ++next)
        for (unsigned int i = 0; i < 3; ++i)
          {
            const unsigned int a = (*reached[next])[i], b = (*reached[next])[(i + 1) % 3];
            for (Triangle *other : at_edge[std::minmax(a, b)])
              if (!std::exchange(is_done[other], true))
                {
                  const std::size_t at_a =
                    std::find(other->begin(), other->end(), a) - other->begin();
                  if ((*other)[(at_a + 1) % 3] == b)
                    std::swap((*other)[0], (*other)[1]);
                  reached.push_back(other);
                }
          }
      if (reached.size() < is_done.size())
        throw InputError(surface.source +
                         ": the surface is in several pieces. Keep only the vessel.");
    }

    /// Hands gmsh the triangles, in units of the cell size, each face as one surface.
    void
    add_discrete_surfaces(const Mesh &surface, const double cell_size)
    {
      std::vector<std::size_t> tags;
      std::vector<double> coordinates;
      for (const Point &vertex : surface.vertices)
        {
          tags.push_back(tags.size() + 1);
          for (const double coordinate : vertex.entries)
            coordinates.push_back(coordinate / cell_size);
        }
      for (int f = 1; f <= int(surface.faces.size()); ++f)
        {
          gmsh::model::addDiscreteEntity(2, f);
          if (f == 1)
            gmsh::model::mesh::addNodes(2, f, tags, coordinates);
          std::vector<std::size_t> corners;
          for (const Triangle &triangle : surface.faces[f - 1].triangles)
            for (const unsigned int vertex : triangle)
              corners.push_back(vertex + 1);
          gmsh::model::mesh::addElementsByType(f, gmsh_triangle, {}, corners);
        }
    }

    /// Keeps gmsh from joining two faces that meet at a flat angle.
    void
    add_rims(const Mesh &surface)
    {
      std::map<std::pair<unsigned int, unsigned int>, const Face *> first_face;
      std::vector<std::size_t> ends;
      for (const Face &face : surface.faces)
        for (const Triangle &triangle : face.triangles)
          for (unsigned int i = 0; i < 3; ++i)
            if (const auto &[edge, first] =
                  *first_face
                     .emplace(std::minmax(triangle[i], triangle[(i + 1) % 3]), &face)
                     .first;
                first != &face)
              ends.insert(ends.end(), {edge.first + 1, edge.second + 1});
      if (!ends.empty())
        gmsh::model::mesh::addElementsByType(gmsh::model::addDiscreteEntity(1), gmsh_line,
                                             {}, ends);
    }

    /// gmsh forgets which face a patch came from, but keeps its triangles.
    std::size_t
    face_of_patch(const int patch, const Mesh &surface, const double cell_size)
    {
      std::vector<double> centres;
      gmsh::model::mesh::getBarycenters(gmsh_triangle, patch, false, true, centres);
      const Point centre =
        cell_size * Point{{centres.at(0), centres.at(1), centres.at(2)}};
      std::pair<double, std::size_t> nearest(std::numeric_limits<double>::max(), 0);
      for (std::size_t f = 0; f < surface.faces.size(); ++f)
        for (const auto &[a, b, c] : surface.faces[f].triangles)
          nearest = std::min(nearest, {norm(surface.vertices[a] + surface.vertices[b] +
                                            surface.vertices[c] - 3. * centre),
                                       f});
      return nearest.second;
    }

    Mesh
    fill_with_gmsh(const Mesh &surface, const double cell_size, const bool remesh)
    {
      return with_gmsh(
        surface.source + " cannot be filled with tetrahedra",
        "Check that the surface does not cut itself.", [&] {
          add_discrete_surfaces(surface, cell_size);
          if (remesh)
            {
              // Cuts the faces into patches that each map to a plane, keeping their rims.
              add_rims(surface);
              gmsh::model::mesh::classifySurfaces(pi / 3, true, true, pi / 3);
              gmsh::model::mesh::createGeometry();
            }
          std::vector<SurfaceGroup> groups;
          std::vector<int> all;
          for (const Face &face : surface.faces)
            groups.push_back({face.name, face.number, {}});
          gmsh::vectorpair patches;
          gmsh::model::getEntities(patches, 2);
          for (const auto &[dimension, patch] : patches)
            {
              all.push_back(patch);
              groups[face_of_patch(patch, surface, cell_size)].surfaces.push_back(patch);
            }
          gmsh::model::geo::addVolume({gmsh::model::geo::addSurfaceLoop(all)});
          gmsh::model::geo::synchronize();
          generate_tetrahedra([](const Point &) { return 1.; });
          Mesh mesh = extract_mesh(groups, surface.source);
          for (Point &vertex : mesh.vertices)
            vertex = cell_size * vertex;
          return mesh;
        });
    }

    /// Whether the cells were too coarse to follow some face.
    bool
    changes_an_area(const Mesh &surface, const Mesh &mesh)
    {
      for (std::size_t f = 0; f < surface.faces.size(); ++f)
        if (std::abs(mesh.area(mesh.faces[f]) / surface.area(surface.faces[f]) - 1) >
            0.05)
          return true;
      return false;
    }
  } // namespace

  Mesh
  fill_surface(Mesh surface, const double cell_size, Log &log)
  {
    merge_equal_points(surface);
    orient_closed_surface(surface);
    check_cell_estimate(std::abs(enclosed_volume(surface)) / std::pow(cell_size, 3),
                        surface.source);

    std::string reason = "Cell size is too large to follow it";
    try
      {
        if (Mesh mesh = fill_with_gmsh(surface, cell_size, true);
            !changes_an_area(surface, mesh))
          return mesh;
      }
    catch (const InputError &)
      {
        reason = "gmsh could not mesh it anew";
      }
    Mesh mesh = fill_with_gmsh(surface, cell_size, false);
    log.warn(fmt::format(
      "{}: the surface keeps its own triangles, because {}. Cell size holds only inside.",
      surface.source, reason));
    return mesh;
  }
} // namespace hb_ns
