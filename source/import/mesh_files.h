#pragma once

#include "imported_case.h"

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The volume or surface that the case names. Its warnings become doubts there.
  Mesh
  read_imported_mesh(ImportedCase &imported);
} // namespace hb_ns
