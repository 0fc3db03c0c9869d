#pragma once

#include "mesh/remesh/boundary_shape.h"
#include "mesh/surface/local_radius.h"
#include "meshing_limits.h"

#include <hb_ns/base/log.h>

namespace hb_ns
{
  /// A coarse, isotropic mesh inside a surface, for remeshing to start from.
  struct FirstMesh
  {
    /// A closed surface, with what is measured on it.
    struct Bounds
    {
      explicit Bounds(Surface given);

      const Surface surface;
      const TriangleTree tree;
      const LocalRadius radius;
    };

    /// Its faces are the regions of `shape`, named by their numbers.
    Mesh mesh;
    std::shared_ptr<const Bounds> bounds;
    std::shared_ptr<const BoundaryShape> shape;
  };

  /// If the prepared surface defeats the mesher, the bounds are a copy of it whose sharp
  /// creases are rounded and whose narrow gaps are widened.
  FirstMesh
  first_mesh(const Surface &surface, const MeshingLimits &limits, Log &log);
} // namespace hb_ns
