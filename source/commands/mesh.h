#pragma once

#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /// Writes a case's mesh in its own unit, as a mesh-complete folder with mesh.html. An
  /// empty `folder` means ./mesh-complete. It runs on one rank.
  void
  write_mesh(Section parameters, std::string folder);
} // namespace hb_ns
