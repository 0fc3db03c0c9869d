#pragma once

#include <hb_ns/mesh/mesh.h>

#include <set>

namespace hb_ns
{
  /// What the layers add for each triangle of the wall.
  inline constexpr unsigned int cells_per_layer = 3;

  /**
   * Pushes a checked mesh inwards from all faces but the `caps`, and fills the gap with
   * prisms that are split into tetrahedra. The boundary keeps its shape. Layers thin out
   * where the push would spoil a cell. The result is unchecked.
   */
  Mesh
  with_layers(const Mesh &mesh, const std::set<std::string> &caps, unsigned int n_layers);
} // namespace hb_ns
