#pragma once

#include <hb_ns/base/log.h>

#include <string>
#include <utility>
#include <vector>

namespace hb_ns
{
  /// Entries of the Mesh subsection and their values, on which the guesses are to rest.
  using MeshSettings = std::vector<std::pair<std::string, std::string>>;

  /**
   * A commented parameter file for a SimVascular project or case, or a bare mesh or mask.
   * Its paths work when it is saved in the case's folder. What cannot be honoured is
   * named at its top, and is a warning in `log`. Given a `picture_folder`, the guesses
   * are drawn there.
   */
  std::string
  import_case(const std::string &path,
              Log &log,
              const std::string &picture_folder = "",
              const MeshSettings &given = {});
} // namespace hb_ns
