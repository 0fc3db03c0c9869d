#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

/// @file The parts of check_mesh() that look for cells in the same place. The cells must
/// have positive volumes, and the faces must be tied to them.
namespace hb_ns
{
  /// Cells that fold over each other hold more volume than the boundary encloses.
  bool
  has_folds(const Mesh &mesh);

  /// Moves inner vertices until no cell is inside out, or refuses the mesh. Cells and
  /// faces must then be oriented again.
  void
  untangle(Mesh &mesh, Log &log);

  /// Refuses pieces that pass through each other. Warns of those that do not touch, and
  /// of one that passes through itself.
  void
  check_pieces(const Mesh &mesh, Log &log);
} // namespace hb_ns
