#pragma once

#include "local_radius.h"
#include "mesh/remesh/boundary_shape.h"
#include "meshing_limits.h"

#include <hb_ns/base/log.h>

namespace hb_ns
{
  /// A coarse, isotropic mesh inside a surface, for remeshing to start from.
  struct FirstMesh
  {
    /// Its faces are the regions of `shape`, named by their numbers.
    Mesh mesh;
    std::shared_ptr<const BoundaryShape> shape;
  };

  /// `tree` holds the triangles of the prepared surface.
  FirstMesh
  first_mesh(const Surface &surface,
             const TriangleTree &tree,
             const LocalRadius &radius,
             const MeshingLimits &limits,
             Log &log);
} // namespace hb_ns
