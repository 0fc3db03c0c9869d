#pragma once

#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

#include <boost/crc.hpp>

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

  /// Changes with any parameter, with any file that one names, and with the mesh. Paths
  /// count as seen from `folder`.
  std::string
  input_fingerprint(const Section &declared, const Mesh &mesh, const std::string &folder);
} // namespace hb_ns
