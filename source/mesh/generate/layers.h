#pragma once

#include <hb_ns/mesh/mesh.h>

#include <functional>
#include <set>

namespace hb_ns
{
  inline constexpr unsigned int most_layers = 20;

  /// What the layers add for each triangle of the wall.
  inline constexpr unsigned int cells_per_layer = 3;

  /**
   * Pushes a checked mesh inwards from all faces but the `caps`, and fills the gap with
   * prisms that are split into tetrahedra. The boundary keeps its shape. Layers thin out
   * where the push would spoil a cell. The result is unchecked.
   */
  Mesh
  with_layers(const Mesh &mesh, const std::set<std::string> &caps, unsigned int n_layers);

  /// The same down to a given depth at each vertex. `remesh_core` mends the cells that
  /// the push has squeezed, and must keep their walls and the numbers of their vertices.
  Mesh
  with_deep_layers(const Mesh &mesh,
                   const std::set<std::string> &caps,
                   unsigned int n_layers,
                   const std::vector<double> &depths,
                   const std::function<Mesh(const Mesh &)> &remesh_core);
} // namespace hb_ns
