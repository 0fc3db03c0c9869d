#pragma once

#include "mesh/surface/surface.h"
#include "shapes.h"

namespace hb_ns
{
  /// Enough for a volume and cap areas within 2 %.
  inline constexpr double surface_cells_per_radius = 3;
  inline constexpr unsigned int surface_layers = 3;

  /// The checked mesh inside a prepared surface, which is meshed anew too.
  Mesh
  fill_surface(const Surface &surface,
               const CellSize &size,
               unsigned int n_layers,
               const MeshingLimits &limits,
               Log &log);
} // namespace hb_ns
