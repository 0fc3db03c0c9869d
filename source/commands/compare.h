#pragma once

#include <string>

namespace hb_ns
{
  /**
   * The errors of one run against another on the same mesh, as JSON. It reads only the
   * two folders' checkpoints, so the runs may differ in N, method and units.
   */
  std::string
  compare_runs(const std::string &directory, const std::string &reference_directory);
} // namespace hb_ns
