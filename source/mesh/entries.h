#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /// The entries of the Mesh subsection that say where the mesh comes from.
  Entries
  mesh_entries();

  /// `kind` is a shape, "volume mesh", "surface" or "mask".
  void
  warn_of_unused_entries(const Section &section, const std::string &kind, Log &log);
} // namespace hb_ns
