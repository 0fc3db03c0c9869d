#pragma once

#include <hb_ns/base/exceptions.h>
#include <hb_ns/mesh/mesh.h>

#include <map>

namespace hb_ns
{
  /**
   * The Mesh of a serial dealii::Triangulation<3> of tetrahedra, for a Simulation. Each
   * boundary id makes a face, called by its entry in `face_names` or else by its number.
   */
  template <typename Triangulation>
  Mesh
  mesh_from_triangulation(const Triangulation &triangulation,
                          const std::map<unsigned int, std::string> &face_names = {})
  {
    Mesh mesh;
    mesh.source = "the triangulation";
    for (const auto &vertex : triangulation.get_vertices())
      mesh.vertices.push_back({{vertex[0], vertex[1], vertex[2]}});

    std::map<std::string, Face> faces;
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        if (cell->n_vertices() != 4)
          throw InputError("The triangulation has cells that are no tetrahedra. Use "
                           "GridGenerator::convert_hypercube_to_simplex_mesh().");
        mesh.cells.push_back({cell->vertex_index(0), cell->vertex_index(1),
                              cell->vertex_index(2), cell->vertex_index(3)});
        for (const auto &side : cell->face_iterators())
          if (side->at_boundary())
            {
              const unsigned int id = side->boundary_id();
              const std::string name =
                face_names.count(id) > 0 ? face_names.at(id) : std::to_string(id);
              Face &face = faces[name];
              face.name = name;
              face.number = id;
              face.triangles.push_back(
                {side->vertex_index(0), side->vertex_index(1), side->vertex_index(2)});
            }
      }
    for (auto &named : faces)
      mesh.faces.push_back(std::move(named.second));
    return mesh;
  }
} // namespace hb_ns
