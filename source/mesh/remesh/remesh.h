#pragma once

#include "boundary_shape.h"
#include "symmetric_matrix.h"

namespace hb_ns
{
  /// The sizes and directions that cells should have at a point.
  using SizeField = std::function<SymmetricMatrix(const Point &)>;

  enum class Walls
  {
    remeshed,
    /// And the cells within are left coarse, for another call to finish.
    remeshed_first,
    kept
  };

  /**
   * Splits, collapses and swaps the edges of a mesh and moves its vertices, until its
   * cells are about regular and of unit size as `sizes` measures them. Its faces are the
   * regions of `shape`, with triangles that face outwards. The vertices keep their
   * numbers, so some of the result's are unused.
   */
  Mesh
  remesh(Mesh mesh, const BoundaryShape &shape, const SizeField &sizes, Walls walls);
} // namespace hb_ns
