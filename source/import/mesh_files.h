#pragma once

#include "imported_case.h"

#include <hb_ns/mesh/mesh.h>

#include <optional>

namespace hb_ns
{
  /// The volume or surface that the case names. Its warnings become doubts there.
  Mesh
  read_imported_mesh(ImportedCase &imported);

  /// That of the mesh's coordinates, if the file or an entry tells it.
  std::optional<double>
  known_unit_in_cm(const ImportedCase &imported);
} // namespace hb_ns
