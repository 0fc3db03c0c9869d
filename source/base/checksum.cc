#include "checksum.h"

#include <fmt/core.h>

#include <fstream>
#include <sstream>

namespace hb_ns
{
  std::string
  text_checksum(const std::string &text)
  {
    Checksum checksum;
    add_bytes(checksum, text);
    return fmt::format("{:016x}", checksum.checksum());
  }

  std::string
  file_checksum(const std::string &file)
  {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return text_checksum(bytes.str());
  }
} // namespace hb_ns
