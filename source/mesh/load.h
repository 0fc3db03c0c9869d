#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The entries of the Mesh subsection that say where the mesh comes from.
  Entries
  mesh_entries();

  /// The system whose unit of length is the subsection's Length unit.
  Units
  units_of_mesh(const Section &section, const Units &units);

  /// Reads or generates the mesh of a declared Mesh subsection, checks and describes it.
  /// A surface's face that `wanted_faces` call by its number has that as its name.
  Mesh
  load_mesh(const Section &section,
            const Units &units,
            Log &log,
            const std::vector<std::string> &wanted_faces = {},
            bool *was_generated = nullptr);
} // namespace hb_ns
