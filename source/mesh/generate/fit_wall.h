#pragma once

#include "mesh/remesh/boundary_shape.h"

namespace hb_ns
{
  /// How far the surface lies outside the middle of each edge of a triangle, from corner
  /// i to the next.
  std::array<double, 3>
  gaps_at_edges(const Mesh &mesh,
                const Triangle &triangle,
                const BoundaryShape &shape,
                unsigned int region);

  /**
   * Flat triangles with their corners on a vessel cut off its bulges, and at 20 around a
   * pipe that alone raises the pressure drop by 3 %. This moves the corners along the
   * normals until the triangles lie as much outside the surface as inside. The mesh's
   * faces are the regions of `shape`.
   */
  void
  fit_wall(Mesh &mesh, const BoundaryShape &shape);
} // namespace hb_ns
