#pragma once

#include <hb_ns/base/mpi.h>
#include <hb_ns/base/parameters.h>

#include <support/runs.h>

namespace hb_ns::tests
{
  /// The input of a case that all ranks of the test program solve together.
  class SharedCase
  {
  public:
    SharedCase();

    /// `file` may be empty, so that the settings are all there is.
    Section
    parameters(const std::string &file, const Settings &settings) const;

    /// The same for run_command_line().
    std::vector<std::string>
    arguments(const std::string &file, const Settings &settings) const;

    /// The first rank's, on all.
    std::string output;

  private:
    TemporaryFolder folder;
  };
} // namespace hb_ns::tests
