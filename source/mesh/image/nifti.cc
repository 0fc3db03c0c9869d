#include "base/text/byte_stream.h"
#include "base/text/text_file.h"
#include "image_header.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace hb_ns
{
  namespace
  {
    /// The bytes at which the fields start, under the standard's names.
    struct NiftiLayout
    {
      std::size_t sizeof_hdr, magic, dim, datatype, pixdim, vox_offset, scl_slope,
        xyzt_units, qform_code, quatern_b, srow_x;
    };

    constexpr NiftiLayout nifti_1{348, 344, 40, 70, 76, 108, 112, 123, 252, 256, 280};
    constexpr NiftiLayout nifti_2{540, 4, 16, 12, 104, 168, 176, 500, 344, 352, 400};

    class NiftiFields
    {
    public:
      explicit NiftiFields(const std::string &file)
        : bytes(nifti_2.sizeof_hdr, '\0')
      {
        const std::size_t n_read =
          ByteStream(file, 0, is_gzip_file(file)).read(bytes.data(), bytes.size());
        is_second = bytes.compare(nifti_2.magic, 3, "n+2") == 0;
        at = is_second ? nifti_2 : nifti_1;
        is_swapped = get<std::uint32_t>(0) != at.sizeof_hdr;
        if (n_read < at.sizeof_hdr || get<std::uint32_t>(0) != at.sizeof_hdr ||
            bytes.compare(at.magic, 2, "n+") != 0)
          reject_damaged(file, "it does not start as a NIfTI file does");
      }

      /// The `i`th from a byte on.
      template <typename Stored>
      double
      get(const std::size_t start, const unsigned int i = 0) const
      {
        std::string own = bytes.substr(start + i * sizeof(Stored), sizeof(Stored));
        if (is_swapped)
          std::reverse(own.begin(), own.end());
        Stored value;
        std::memcpy(&value, own.data(), sizeof(Stored));
        return static_cast<double>(value);
      }

      /// The same for a field whose type differs between the two versions.
      template <typename First = float, typename Second = double>
      double
      number(const std::size_t start, const unsigned int i = 0) const
      {
        return is_second ? get<Second>(start, i) : get<First>(start, i);
      }

      Point
      point(const std::size_t start, const unsigned int i, const unsigned int step) const
      {
        return {{number(start, i), number(start, i + step), number(start, i + 2 * step)}};
      }

      NiftiLayout at{};
      bool is_swapped = false;

    private:
      std::string bytes;
      bool is_second = false;
    };

    /// By the unit quaternion with this vector part.
    Point
    rotated(const Point &vector, const Point &part)
    {
      const double scalar = std::sqrt(std::max(0., 1 - dot(part, part)));
      return vector + 2. * cross(part, cross(part, vector) + scalar * vector);
    }

    void
    place_nifti_grid(const NiftiFields &fields, VoxelGrid &grid)
    {
      const NiftiLayout &at = fields.at;
      const auto has_form = [&](const unsigned int i) {
        return fields.number<std::int16_t, std::int32_t>(at.qform_code, i) > 0;
      };
      if (has_form(1))
        {
          for (unsigned int d = 0; d < 3; ++d)
            grid.steps[d] = fields.point(at.srow_x, d, 4);
          grid.origin = fields.point(at.srow_x, 3, 4);
          grid.convention = "RAS, by its sform";
          return;
        }
      for (unsigned int d = 0; d < 3; ++d)
        grid.steps[d] = std::abs(fields.number(at.pixdim, d + 1)) * grid.steps[d];
      grid.convention = "along the image's axes, as it has no sform or qform";
      if (!has_form(0))
        return;
      if (fields.number(at.pixdim) < 0)
        grid.steps[2] = -grid.steps[2];
      for (Point &step : grid.steps)
        step = rotated(step, fields.point(at.quatern_b, 0, 1));
      grid.origin = fields.point(at.quatern_b, 3, 1);
      grid.convention = "RAS, by its qform";
    }

    VoxelType
    nifti_type(const double code, const std::string &file)
    {
      const std::map<double, VoxelType> types{
        {2, {VoxelType::natural, 1}},   {4, {VoxelType::whole, 2}},
        {8, {VoxelType::whole, 4}},     {16, {VoxelType::real, 4}},
        {64, {VoxelType::real, 8}},     {256, {VoxelType::whole, 1}},
        {512, {VoxelType::natural, 2}}, {768, {VoxelType::natural, 4}},
        {1024, {VoxelType::whole, 8}},  {1280, {VoxelType::natural, 8}}};
      if (types.count(code) == 0)
        throw InputError(fmt::format("{} has the datatype {}, which is not one number "
                                     "for each voxel. Export it as a label map.",
                                     file, code));
      return types.at(code);
    }
  } // namespace

  ImageHeader
  read_nifti_header(const std::string &file)
  {
    const NiftiFields fields(file);
    const NiftiLayout &at = fields.at;
    ImageHeader header;
    header.data_file = file;
    header.is_packed = is_gzip_file(file);
    header.is_big_endian = fields.is_swapped;
    header.type = nifti_type(fields.get<std::int16_t>(at.datatype), file);

    const auto dim = [&](const unsigned int i) {
      return fields.number<std::int16_t, std::int64_t>(at.dim, i);
    };
    const double offset = fields.number<float, std::int64_t>(at.vox_offset);
    if (dim(0) < 1 || dim(0) > 7 || !(offset >= 0 && offset < 1e9))
      reject_damaged(file, fmt::format("it has {} axes from byte {}", dim(0), offset));
    header.n_skipped = std::max(static_cast<std::size_t>(offset), at.sizeof_hdr + 4);
    std::vector<double> sizes;
    for (unsigned int axis = 1; axis <= dim(0); ++axis)
      sizes.push_back(dim(axis));
    set_sizes(header.grid, sizes, file);

    // A slope of zero or NaN means that there is none.
    if (const double slope = fields.number(at.scl_slope); std::isnormal(slope))
      {
        const double intercept = fields.number(at.scl_slope, 1);
        header.slope = slope;
        header.intercept = std::isfinite(intercept) ? intercept : 0;
      }
    place_nifti_grid(fields, header.grid);
    const auto units = static_cast<unsigned int>(
      fields.number<std::uint8_t, std::uint32_t>(at.xyzt_units));
    set_unit(header.grid, units % 8 == 1 ? "m" : units % 8 == 3 ? "um" : "mm", file);
    return header;
  }
} // namespace hb_ns
