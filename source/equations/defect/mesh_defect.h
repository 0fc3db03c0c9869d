#pragma once

#include "equations/problem.h"

namespace hb_ns
{
  /// Where the vessel's own wall runs.
  enum class TrueWall
  {
    /// Smoothly through the mesh's vertices.
    through_vertices,
    /// As much inside the mesh's triangles as outside.
    among_triangles
  };

  /**
   * What the mesh does to the equations, as raw rows. The exact flow satisfies the weak
   * form without stabilisation. A quadratic field through the state's values stands in
   * for it, and the defect is that form of this field less the discrete one of the state.
   * So the exact flow's values at the vertices have about the state's residual less the
   * defect.
   */
  std::vector<float>
  mesh_defect(const FlowModel &model,
              const Problem &problem,
              const std::vector<double> &state,
              TrueWall wall);
} // namespace hb_ns
