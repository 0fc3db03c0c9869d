#pragma once

#include "base/checksum.h"

#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

#include <map>

namespace hb_ns
{
  /// Changes with any parameter, with any file that one names, and with the mesh. Paths
  /// count as seen from `folder`.
  std::string
  input_fingerprint(const Section &declared, const Mesh &mesh, const std::string &folder);

  /// Those of the files that the case names outside Mesh and Output, by their paths from
  /// `folder`.
  std::map<std::string, std::string>
  data_checksums(Section declared, const std::string &folder);

  /// Changes with the text of any parameter but Output/Directory.
  std::string
  settings_checksum(Section parameters);

  /// Changes with the size or the date of these files, of those in these folders, and of
  /// a mesh file's companions. It reads none.
  std::string
  state_of_files(const std::vector<std::string> &paths);

} // namespace hb_ns
