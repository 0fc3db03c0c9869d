#pragma once

#include "image.h"

#include <map>
#include <optional>

/// @file The formats that have a header and then plain voxels. VTK's readers drop or
/// misplace their directions, and allocate whatever a damaged header asks for.
namespace hb_ns
{
  struct VoxelType
  {
    enum Kind
    {
      whole,
      natural,
      real
    } kind;

    unsigned int n_bytes;
  };

  struct ImageHeader
  {
    VoxelGrid grid;
    /// The file with the voxels, and where in it they or their packed bytes start. With
    /// no start, they are at its end.
    std::string data_file;
    std::optional<std::size_t> start = 0;
    bool is_packed = false, is_text = false, is_big_endian = false;
    /// After unpacking.
    std::size_t n_skipped = 0;
    VoxelType type = {};
    /// The value is slope * stored + intercept.
    double slope = 1, intercept = 0;
  };

  ImageHeader
  read_nifti_header(const std::string &file);

  ImageHeader
  read_nrrd_header(const std::string &file);

  ImageHeader
  read_meta_header(const std::string &file);

  Image
  read_vti_image(const std::string &file);

  Image
  read_voxels(const ImageHeader &header, const std::string &file);

  /// Takes the sizes along all axes, of which the first three are those of space.
  void
  set_sizes(VoxelGrid &grid, const std::vector<double> &sizes, const std::string &file);

  /// A unit other than mm, cm and m is converted to mm.
  void
  set_unit(VoxelGrid &grid, const std::string &unit, const std::string &file);

  void
  check_directions(const VoxelGrid &grid, const std::string &file);

  /// The lines "name: value" or "name = value" at the start of a file.
  class HeaderFields
  {
  public:
    /// They end before an empty line if there is no `last` name, or else after that.
    HeaderFields(const std::string &file, char separator, const std::string &last = "");

    /// That of the first name that the header has, in any letter case and with or
    /// without spaces; or empty.
    std::string
    text(const std::vector<std::string> &names) const;

    /// Exactly `count`, or none if the field is missing. Brackets, commas and the words
    /// none and nan are passed over.
    std::vector<double>
    numbers(const std::vector<std::string> &names, std::size_t count) const;

    /// A whole number from -1 on.
    long
    count(const std::string &name, long otherwise) const;

    [[noreturn]] void
    reject(const std::string &name, const std::string &remedy) const;

    std::size_t n_bytes = 0;

  private:
    std::string file;
    std::map<std::string, std::string> fields;
  };
} // namespace hb_ns
