#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

/// @file Checked meshes, made as a declared Mesh subsection says, with lengths in
/// `units`.
namespace hb_ns
{
  /// Of the subsection's Shape.
  Mesh
  mesh_shape(const Section &section, const Units &units, Log &log);

  /// Of the volume within the faces of `raw`. See prepare_surface() for `wanted_faces`.
  Mesh
  mesh_surface(const Mesh &raw,
               const std::vector<std::string> &wanted_faces,
               const Section &section,
               const Units &units,
               Log &log);

  /// Changes the subsection that gave `mesh`, so that it gives one `ratio` times as fine.
  void
  make_finer(Section &section, const Units &units, const Mesh &mesh, double ratio);
} // namespace hb_ns
