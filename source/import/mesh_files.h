#pragma once

#include "imported_case.h"

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The volume or surface that the case names. Its warnings become comments there.
  Mesh
  read_imported_mesh(ImportedCase &imported);

  /// By its name, or else by its shape.
  bool
  looks_like_wall(const Mesh &mesh, const Face &face);
} // namespace hb_ns
