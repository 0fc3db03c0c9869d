#pragma once

#include <hb_ns/base/exceptions.h>
#include <hb_ns/mesh/mesh.h>

#include <map>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace hb_ns
{
  /**
   * The Mesh of a triangulation of tetrahedra, for a Simulation. Each boundary id makes a
   * face, called by its entry in `face_names` or else by its number.
   *
   * With a parallel::fullydistributed::Triangulation all ranks call this together, and
   * only the first gets the mesh.
   */
  Mesh
  mesh_from_triangulation(const dealii::Triangulation<3, 3> &triangulation,
                          const std::map<unsigned int, std::string> &face_names = {});

  /// For callers that name the triangulation's type.
  template <typename Triangulation>
  Mesh
  mesh_from_triangulation(const Triangulation &triangulation,
                          const std::map<unsigned int, std::string> &face_names = {})
  {
    return mesh_from_triangulation(triangulation.get_triangulation(), face_names);
  }
} // namespace hb_ns
