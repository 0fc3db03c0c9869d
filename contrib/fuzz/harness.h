#pragma once

#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>

/// @file What the fuzzers share. A refusal of the input is no finding; all else is.
namespace hb_ns::fuzz
{
  template <typename Action>
  void
  may_refuse(const Action &action)
  {
    try
      {
        action();
      }
    catch (const InputError &)
      {
        return;
      }
  }

  inline void
  require_finite(const double value)
  {
    if (!std::isfinite(value))
      std::abort();
  }

  /// The name under which contrib/fuzz/run started a harness that serves several formats.
  inline std::string
  format()
  {
    const char *name = std::getenv("HB_NS_FUZZER");
    return name != nullptr ? name : "";
  }

  /// Whether a path in the input could lead out of the harness's own folder.
  inline bool
  may_hold_a_path(const std::string &bytes)
  {
    return contains(bytes, "..") || contains(bytes, "\\") ||
           contains(bytes, "\xEF\xBC") || contains(bytes, "\xE2\x80\x8B") ||
           contains(bytes, "\xEF\xBB\xBF") || contains(bytes, {"\0", 1}) ||
           contains(replace_all(bytes, "&#x0A;", ""), "&") ||
           contains(replace_all(replace_all(bytes, "</", ""), "/>", ""), "/");
  }

  /// Cuts the input at each "@", and writes the parts to files of these names.
  inline void
  write_parts(const std::string &bytes, const std::vector<std::filesystem::path> &files)
  {
    std::vector<std::string> parts = split(bytes, '@');
    parts.resize(files.size());
    for (std::size_t i = 0; i < files.size(); ++i)
      {
        std::filesystem::create_directories(files[i].parent_path());
        std::filesystem::remove(files[i]);
        std::ofstream(files[i], std::ios::binary) << parts[i];
      }
  }
} // namespace hb_ns::fuzz
