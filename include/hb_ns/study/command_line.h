#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  /**
   * Does what the program hb_ns does with these arguments, which exclude its name, and
   * returns its exit status. MPI must be initialised. A program with plugins of its own
   * needs nothing more than this in its main().
   */
  int
  run_command_line(const std::vector<std::string> &arguments);
} // namespace hb_ns
