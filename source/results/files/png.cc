#include "png.h"

#include "encoding.h"

#include <zlib.h>

namespace hb_ns
{
  namespace
  {
    std::string
    big_endian(const std::uint32_t number)
    {
      std::string bytes;
      for (const unsigned int shift : {24, 16, 8, 0})
        bytes += static_cast<char>(number >> shift);
      return bytes;
    }

    std::string
    png_chunk(const std::string &type, const std::string_view data)
    {
      const std::string checked = type + std::string(data);
      return big_endian(data.size()) + checked +
             big_endian(
               crc32(0, reinterpret_cast<const Bytef *>(checked.data()), checked.size()));
    }
  } // namespace

  std::string
  png_file(const unsigned int width,
           const std::vector<std::uint8_t> &pixels,
           const std::vector<Colour> &palette)
  {
    constexpr Bytef no_filter = 0;
    std::vector<Bytef> rows;
    for (auto row = pixels.begin(); row != pixels.end(); row += width)
      {
        rows.push_back(no_filter);
        rows.insert(rows.end(), row, row + width);
      }
    uLongf size = compressBound(rows.size());
    std::vector<Bytef> packed(size);
    if (compress(packed.data(), &size, rows.data(), rows.size()) != Z_OK)
      throw std::bad_alloc();
    packed.resize(size);

    const std::string eight_bits_with_palette{8, 3, 0, 0, 0};
    return "\x89PNG\r\n\x1a\n" +
           png_chunk("IHDR", big_endian(width) + big_endian(pixels.size() / width) +
                               eight_bits_with_palette) +
           png_chunk("PLTE", bytes_of(palette)) + png_chunk("IDAT", bytes_of(packed)) +
           png_chunk("IEND", "");
  }
} // namespace hb_ns
