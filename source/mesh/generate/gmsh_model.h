#pragma once

#include "shapes.h"

#include <hb_ns/mesh/mesh.h>

#include <functional>

namespace hb_ns
{
  /// A face as the gmsh surfaces that make it up.
  struct SurfaceGroup
  {
    std::string name;
    int number;
    std::vector<int> surfaces;
  };

  /**
   * Runs `work` in a fresh, quiet and repeatable gmsh. If gmsh meets an error, the
   * InputError reads "`failure` (gmsh: ...). `remedy`".
   */
  Mesh
  with_gmsh(const std::string &failure,
            const std::string &remedy,
            const std::function<Mesh()> &work);

  /// Meshes the current model with the edge length that `size` asks for.
  void
  generate_elements(const std::function<double(const Point &)> &size, ShapePart part);

  /// How many cells that puts into a cube of their edge length.
  inline constexpr double gmsh_cells_per_cube = 4.7;

  /// The current model's unchecked mesh, with its vertices in the order of their tags.
  Mesh
  extract_mesh(const std::vector<SurfaceGroup> &groups, const std::string &source);
} // namespace hb_ns
