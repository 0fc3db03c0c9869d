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
    /// Its faces are the regions of `shape`, named by their numbers.
    Mesh mesh;
    /// It lies on the prepared surface, or on a copy whose narrow gaps are widened.
    std::shared_ptr<const BoundaryShape> shape;
  };

  FirstMesh
  first_mesh(const Surface &given,
             const LocalRadius &radius,
             const MeshingLimits &limits,
             Log &log);
} // namespace hb_ns
