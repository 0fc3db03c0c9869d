#pragma once

#include "staged_folder.h"

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// Gives each face a number of its own, and a name that any file system takes.
  void
  prepare_for_files(std::vector<Face> &faces, Log &log);

  /// SimVascular's files of a mesh whose faces were so prepared.
  void
  add_mesh_complete(const Mesh &mesh,
                    const std::set<std::string> &caps,
                    StagedFolder &folder);
} // namespace hb_ns
