#pragma once

#include "mesh/remesh/boundary_shape.h"
#include "mesh/remesh/sampled_sizes.h"
#include "mesh/surface/bumps.h"
#include "mesh/surface/local_radius.h"

namespace hb_ns
{
  /// Where cells are to be small, and along which direction long, at one cell per radius.
  struct SizePattern
  {
    /// For the wall's triangles.
    SampledSizes wall;
    /// The same without regard to bumps, for the depth of the layers.
    SampledSizes smooth_wall;
    /// For the cells within the layers.
    SampledSizes core;
  };

  /// From the wall's curvature: long along a tube, and isotropic at forks and in sacs.
  /// The faces of `mesh` are the regions of `shape`.
  SizePattern
  pattern_of_shape(const Mesh &mesh,
                   const BoundaryShape &shape,
                   const LocalRadius &radius);

  /// Real velocity fields at the vertices, whose squares add up to the mean square over
  /// the period.
  using VelocityModes = std::vector<std::vector<Point>>;

  /// From the second derivatives of a flow on `mesh`, and no coarser than the shape and
  /// its bumps need.
  SizePattern
  pattern_of_flow(const Mesh &mesh,
                  const std::set<std::string> &caps,
                  const VelocityModes &modes,
                  const SizePattern &of_shape,
                  const WallBumps &bumps,
                  const LocalRadius &radius);

  /// Sizes within a wall of this unit `normal`, with the smaller of them across it.
  SymmetricMatrix
  with_size_across(const SymmetricMatrix &sizes, const Point &normal);

  /// The layers take up so much of a pipe's radius, and squeeze the core's cells to the
  /// rest.
  inline constexpr double layer_depth = 0.3;
} // namespace hb_ns
