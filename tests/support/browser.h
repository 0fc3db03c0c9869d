#pragma once

#include <support/files.h>

#include <cstdlib>

namespace hb_ns::tests
{
  /// The page's elements once its scripts have run.
  std::string
  open_in_chromium(const TemporaryFolder &folder,
                   const std::string &page,
                   const std::string &flags);
} // namespace hb_ns::tests

#define SKIP_WITHOUT_BROWSER()                                                           \
  if (std::system("command -v chromium > /dev/null") != 0)                               \
  GTEST_SKIP() << "Install chromium to test the pages."
