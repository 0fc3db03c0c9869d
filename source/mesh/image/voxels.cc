#include "base/text/byte_stream.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "image_header.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <filesystem>

namespace hb_ns
{
  namespace
  {
    template <typename Stored>
    void
    append_as(const char *bytes, const std::size_t count, std::vector<float> &values)
    {
      values.resize(values.size() + count);
      for (auto value = values.end() - count; value != values.end(); ++value)
        {
          Stored stored;
          std::memcpy(&stored, bytes, sizeof(Stored));
          bytes += sizeof(Stored);
          *value = static_cast<float>(stored);
        }
    }

    template <typename Whole>
    auto
    appender_of_integers(const VoxelType &type)
    {
      return type.kind == VoxelType::whole ? append_as<Whole>
                                           : append_as<std::make_unsigned_t<Whole>>;
    }

    auto
    appender_of(const VoxelType &type)
    {
      if (type.kind == VoxelType::real)
        return type.n_bytes == 4 ? append_as<float> : append_as<double>;
      return type.n_bytes == 1   ? appender_of_integers<std::int8_t>(type)
             : type.n_bytes == 2 ? appender_of_integers<std::int16_t>(type)
             : type.n_bytes == 4 ? appender_of_integers<std::int32_t>(type)
                                 : appender_of_integers<std::int64_t>(type);
    }

    std::vector<float>
    binary_voxels(const ImageHeader &header)
    {
      const std::size_t width = header.type.n_bytes, n_voxels = header.grid.n_voxels();
      const std::size_t n_stored = std::filesystem::file_size(header.data_file);
      ByteStream stream(
        header.data_file,
        header.start.value_or(n_stored - std::min(n_stored, width * n_voxels)),
        header.is_packed);
      std::vector<float> values;
      if (double(header.n_skipped + width * n_voxels) > stream.most_bytes())
        return values;

      std::vector<char> bytes(1 << 20);
      for (std::size_t left = header.n_skipped; left > 0;)
        {
          const std::size_t count = std::min(left, bytes.size());
          if (stream.read(bytes.data(), count) < count)
            return values;
          left -= count;
        }
      values.reserve(n_voxels);
      while (values.size() < n_voxels)
        {
          const std::size_t count =
            std::min(n_voxels - values.size(), bytes.size() / width);
          if (stream.read(bytes.data(), count * width) < count * width)
            return values;
          if (header.is_big_endian)
            for (std::size_t i = 0; i < count; ++i)
              std::reverse(bytes.data() + i * width, bytes.data() + (i + 1) * width);
          appender_of(header.type)(bytes.data(), count, values);
        }
      stream.check_rest();
      return values;
    }

    std::vector<float>
    text_voxels(const ImageHeader &header)
    {
      std::ifstream stream(header.data_file, std::ios::binary);
      stream.seekg(header.start.value_or(0) + header.n_skipped);
      std::vector<float> values;
      for (std::string word; values.size() < header.grid.n_voxels() && stream >> word;)
        if (const auto number = parse_number(word))
          values.push_back(static_cast<float>(*number));
        else
          reject_damaged(header.data_file, "a voxel is '" + excerpt(word) + "'");
      return values;
    }
  } // namespace

  Image
  read_voxels(const ImageHeader &header, const std::string &file)
  {
    check_directions(header.grid, file);
    require_file(header.data_file);
    Image image{file, header.grid,
                header.is_text ? text_voxels(header) : binary_voxels(header)};
    if (image.values.size() < header.grid.n_voxels())
      reject_damaged(header.data_file, fmt::format("it is too short for its {} voxels",
                                                   header.grid.n_voxels()));
    if (header.slope != 1 || header.intercept != 0)
      for (float &value : image.values)
        value = static_cast<float>(header.slope * value + header.intercept);
    return image;
  }
} // namespace hb_ns
