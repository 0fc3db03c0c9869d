#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /**
   * Makes a Mesh with all its guarantees from one that has only `vertices`, `cells`, and
   * faces with a `name` and `triangles`, each oriented either way. Unused vertices go.
   * A face that contains the whole of smaller ones keeps only the rest of its triangles.
   * Inner vertices move if cells are folded. What cannot be mended is an InputError. The
   * time is proportional to the size.
   */
  Mesh
  check_mesh(Mesh raw, Log &log);

  /// The others' former numbers become their `input_numbers`.
  void
  remove_unused_vertices(Mesh &mesh);

  /// 1 for a regular tetrahedron and 0 for a flat one.
  double
  cell_quality(const Mesh &mesh, const Tetrahedron &cell);
} // namespace hb_ns
