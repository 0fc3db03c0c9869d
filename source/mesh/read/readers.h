#pragma once

#include "files.h"

namespace hb_ns
{
  /// In lower case, with its dot.
  std::string
  extension_of(const std::string &file);

  /// The last bytes, which show whether a file was cut short.
  std::string
  read_file_end(const std::string &file);

  [[noreturn]] void
  reject_element(const std::string &file, const std::string &kind, const Point &place);
} // namespace hb_ns
