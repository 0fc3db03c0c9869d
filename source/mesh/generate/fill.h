#pragma once

#include "mesh/surface/surface.h"
#include "shapes.h"

namespace hb_ns
{
  /// With 3, the flows into an aorta's branches are over 2.5 % off.
  inline constexpr double surface_cells_per_radius = 3.25;
  inline constexpr unsigned int surface_layers = 3;

  /// The checked mesh inside a prepared surface, which is meshed anew too.
  Mesh
  fill_surface(const Surface &surface,
               const CellSize &size,
               unsigned int n_layers,
               const MeshingLimits &limits,
               Log &log);
} // namespace hb_ns
