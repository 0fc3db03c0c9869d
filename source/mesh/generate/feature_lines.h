#pragma once

#include "mesh/remesh/boundary_shape.h"

namespace hb_ns
{

  /**
   * The lines that the mesh must follow: the caps' rims, and with `sharp_edges` also
   * those creases and borders of flat faces that do not fade out. Lines meet only at
   * their ends.
   */
  std::vector<Polyline>
  feature_lines(const Surface &surface, bool sharp_edges);
} // namespace hb_ns
