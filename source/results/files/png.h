#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace hb_ns
{
  using Colour = std::array<std::uint8_t, 3>;

  /// The pixels run by rows from the top, and are places in the palette.
  std::string
  png_file(unsigned int width,
           const std::vector<std::uint8_t> &pixels,
           const std::vector<Colour> &palette);
} // namespace hb_ns
