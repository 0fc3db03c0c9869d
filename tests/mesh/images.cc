#include "base/text/text.h"

#include <support/files.h>
#include <support/voxels.h>

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numeric>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// Its voxels count from 0. It is turned about z by the angle whose cosine is 0.6, and
  /// mirrored.
  Image
  counting_image()
  {
    Image image{"",
                {{4, 3, 2},
                 {{10, -20, 30}},
                 {{{{0.3, 0.4, 0}}, {{-1.6, 1.2, 0}}, {{0, 0, -3}}}},
                 ""}};
    image.values.resize(24);
    std::iota(image.values.begin(), image.values.end(), 0);
    return image;
  }

  template <typename Stored>
  std::string
  stored_as(const std::vector<double> &values, const bool is_big_endian = false)
  {
    std::string bytes;
    for (const double value : values)
      {
        const auto stored = static_cast<Stored>(value);
        std::string own(sizeof(Stored), '\0');
        std::memcpy(own.data(), &stored, sizeof(Stored));
        if (is_big_endian)
          std::reverse(own.begin(), own.end());
        bytes += own;
      }
    return bytes;
  }

  template <typename Stored>
  std::string
  counting_voxels(const bool is_big_endian = false)
  {
    const std::vector<float> values = counting_image().values;
    return stored_as<Stored>({values.begin(), values.end()}, is_big_endian);
  }

  /// At the bytes of nifti1.h, with voxels of 16 bits.
  std::string
  nifti_file(const bool has_sform,
             const bool is_big_endian,
             const std::vector<double> &sizes = {4, 3, 2})
  {
    std::string header(352, '\0');
    const auto put = [&](const std::size_t start, const std::string &bytes) {
      header.replace(start, bytes.size(), bytes);
    };
    put(0, stored_as<int>({348}, is_big_endian));
    put(40,
        stored_as<short>({4, sizes[0], sizes[1], sizes[2], 1, 1, 1, 1}, is_big_endian));
    put(70, stored_as<short>({4, 16}, is_big_endian));
    put(76, stored_as<float>({-1, 0.5, 2, 3, 0, 0, 0, 0, 352, NAN, NAN}, is_big_endian));
    put(123, "\x0a");
    put(252, stored_as<short>({has_sform ? 0. : 1., has_sform ? 2. : 0.}, is_big_endian));
    if (has_sform)
      put(280, stored_as<float>({0.3, -1.6, 0, 10, 0.4, 1.2, 0, -20, 0, 0, -3, 30},
                                is_big_endian));
    else
      put(256, stored_as<float>({0, 0, std::sqrt(0.2), 10, -20, 30}, is_big_endian));
    put(344, "n+1");
    return header + counting_voxels<short>(is_big_endian);
  }

  /// As ITK writes it.
  std::string
  meta_header(const std::string &type, const bool is_packed, const std::string &data_file)
  {
    return fmt::format("ObjectType = Image\nNDims = 3\nBinaryData = "
                       "True\nBinaryDataByteOrderMSB = False\nCompressedData = {}\n"
                       "TransformMatrix = 0.6 0.8 0 -0.8 0.6 0 0 0 -1\nOffset = 10 -20 "
                       "30\nCenterOfRotation = 0 0 0\n"
                       "AnatomicalOrientation = ALS\nElementSpacing = 0.5 2 3\nDimSize = "
                       "4 3 2\nElementType = {}\nElementDataFile = {}\n",
                       is_packed ? "True" : "False", type, data_file);
  }

  std::string
  vti_file(const std::string &extent = "2 5 0 2 0 1")
  {
    std::string values;
    for (const float value : counting_image().values)
      values += fmt::format("{} ", value);
    return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" "
                       "version=\"0.1\" byte_order=\"LittleEndian\">\n"
                       "<ImageData WholeExtent=\"{0}\" Origin=\"9.4 -20.8 30\" "
                       "Spacing=\"0.5 2 3\" Direction=\"0.6 -0.8 0 0.8 0.6 0 0 0 -1\">\n"
                       "<Piece Extent=\"{0}\"><PointData Scalars=\"ImageScalars\">\n"
                       "<DataArray type=\"Float32\" Name=\"ImageScalars\" "
                       "format=\"ascii\">{1}</DataArray>\n"
                       "</PointData></Piece></ImageData></VTKFile>\n",
                       extent, values);
  }
} // namespace

TEST(Images, EveryFormatPlacesItsVoxels)
{
  const TemporaryFolder folder;
  const Image exact = counting_image();
  folder.write("apart.raw", counting_voxels<double>());
  folder.write("apart.zraw", packed(counting_voxels<int>(), false));
  for (const auto &[name, bytes] : std::map<std::string, std::string>{
         {"sform.nii", nifti_file(true, false)},
         {"big.nii", nifti_file(true, true)},
         {"QFORM.NII.GZ", packed(nifti_file(false, false))},
         {"slicer.seg.nrrd", nrrd_file(exact)},
         {"apart.nhdr", "NRRD0005\r\ntype: double\r\ndimension: 3\r\nspace: "
                        "RAS\r\nsizes: 4 3 2\r\nendian: little\r\nencoding: raw\r\n"
                        "space directions: (0.3, 0.4, 0) (-1.6, 1.2, 0) (0, 0, "
                        "-3)\r\nspace origin: (10, -20, 30)\r\ndata file: apart.raw\r\n"},
         {"plain.mha",
          meta_header("MET_FLOAT", false, "LOCAL") + counting_voxels<float>()},
         {"packed.mha", meta_header("MET_UCHAR", true, "LOCAL") +
                          packed(counting_voxels<char>(), false)},
         {"apart.mhd", meta_header("MET_INT", true, "apart.zraw")},
         {"image.vti", vti_file()}})
    {
      SCOPED_TRACE(name);
      const Image image = read_image(folder.write(name, bytes));
      EXPECT_EQ(image.values, exact.values);
      EXPECT_EQ(image.grid.sizes, exact.grid.sizes);
      EXPECT_FALSE(image.grid.convention.empty());
      for (const Point &indices :
           {Point{}, Point{{3, 0, 0}}, Point{{0, 2, 0}}, Point{{0, 0, 1}}})
        EXPECT_LT(norm(image.grid.place_of(indices) - exact.grid.place_of(indices)),
                  1e-5);
    }
}

TEST(Images, HugeAndDamagedOnesAreRefused)
{
  const TemporaryFolder folder;
  const std::string nifti = nifti_file(true, false), nrrd = nrrd_file(counting_image());
  const std::string meta =
    meta_header("MET_FLOAT", false, "LOCAL") + counting_voxels<float>();
  std::string flipped = packed(nifti);
  flipped[flipped.size() - 6] ^= 1;
  for (const auto &[name, bytes, words] : std::vector<std::array<std::string, 3>>{
         {"huge.nii", nifti_file(true, false, {30000, 30000, 30000}), "the limit is"},
         {"huge.vti", vti_file("0 9999 0 9999 0 9999"), "the limit is"},
         {"large.nii.gz", packed(nifti_file(true, false, {800, 800, 800})), "too short"},
         {"short.nii", nifti.substr(0, nifti.size() - 1), "too short"},
         {"flipped.nii.gz", flipped, "damaged"},
         {"text.nii", "This is no image.", "does not start as"},
         {"slice.nii", nifti_file(true, false, {4, 6, 1}), "single slice"},
         {"short.nrrd", nrrd.substr(0, nrrd.size() - 20), "damaged"},
         {"bzip.nrrd", replace_all(nrrd, "gzip", "bzip2"), "raw or gzip"},
         {"negative.mha", replace_all(meta, "4 3 2", "4 -3 2"), "-3 voxels"},
         {"flat.mha", replace_all(meta, "0.5 2 3", "0.5 0 3"), "flat"},
         {"commas.mha", replace_all(meta, "0.5 2 3", "0,5 2 3"), "ElementSpacing"},
         {"short.vti", vti_file().substr(0, 400), "damaged"}})
    expect_input_error([&, file = folder.write(name, bytes)] { read_image(file); },
                       {name, words});
  expect_input_error(
    [&] { read_image(folder.write("a.mhd", meta_header("MET_INT", false, "lost.raw"))); },
    {"lost.raw"});
}
