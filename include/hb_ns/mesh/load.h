#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The entries of the Mesh subsection that say where the mesh comes from.
  Entries
  mesh_entries();

  /// Reads or generates the mesh of a declared Mesh subsection, checks and describes it.
  Mesh
  load_mesh(const Section &section, const Units &units, Log &log);
} // namespace hb_ns
