#pragma once

#include "first_mesh.h"

/// @file Across a narrow gap, the triangles of one wall may take a vertex on the other.
namespace hb_ns
{
  /// Gives each side its own copy of a vertex in which two walls touch.
  void
  split_shared_vertices(Mesh &mesh);

  /// Moves each such vertex onto its own wall, unless that would flatten a cell.
  void
  return_stray_vertices(FirstMesh &first);
} // namespace hb_ns
