#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The part of check_mesh() that ties the faces to cells, which must be sound already.
  void
  check_faces(Mesh &mesh, Log &log);
} // namespace hb_ns
