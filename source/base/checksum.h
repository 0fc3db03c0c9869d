#pragma once

#include <boost/crc.hpp>

#include <string>

namespace hb_ns
{
  using Checksum = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true>;

  template <typename Array>
  void
  add_bytes(Checksum &checksum, const Array &array)
  {
    checksum.process_bytes(array.data(), array.size() * sizeof(array[0]));
    checksum.process_byte(0);
  }

  std::string
  text_checksum(const std::string &text);
  std::string
  file_checksum(const std::string &file);
} // namespace hb_ns
