#pragma once

#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  enum class Command
  {
    solve,
    init,
    compare,
    sweep,
    tune,
    mesh,
    refine,
    network,
    reduce,
    transport,
    help,
    version,
    print_parameters
  };

  /// The command line, understood.
  struct Arguments
  {
    Command command = Command::solve;
    /// As many as the command takes.
    std::vector<std::string> paths;
    /// Each "Time/Time points=19".
    std::vector<std::string> settings;
    std::string output;
    std::string restart;
    /// Each "Fluid/Viscosity=0.03,0.04".
    std::vector<std::string> variations;
    std::string cases;
    unsigned int groups = 1;
    bool validate = false;
    bool markdown = false;
  };

  Arguments
  parse_arguments(const std::vector<std::string> &words);

  /// The parameter file of a command, with --set and --output applied. For `mesh`, any
  /// other file or folder is the entry Mesh/File. For `reduce` and `transport` it is that
  /// of a result.
  Section
  read_parameters(const Arguments &arguments);

  std::string
  help_text();

  std::string
  version_line();
} // namespace hb_ns
