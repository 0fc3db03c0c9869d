#pragma once

#include "mesh/centreline/centrelines.h"
#include "staged_folder.h"

namespace hb_ns
{
  /// centrelines.csv has the paths, and centrelines.vtp the links of loops too.
  void
  add_centrelines(const Centrelines &centrelines, StagedFolder &folder);
} // namespace hb_ns
