#pragma once

#include <hb_ns/base/vector3.h>

#include <string>
#include <vector>

namespace hb_ns
{
  /// Where the voxels of an image lie in the world coordinates of its file.
  struct VoxelGrid
  {
    /// A voxel's centre has whole numbers as its indices.
    Point
    place_of(const Point &indices) const
    {
      return origin + indices[0] * steps[0] + indices[1] * steps[1] +
             indices[2] * steps[2];
    }

    /// Negative if the image is mirrored.
    double
    voxel_volume() const
    {
      return dot(cross(steps[0], steps[1]), steps[2]);
    }

    std::size_t
    n_voxels() const
    {
      return sizes[0] * sizes[1] * sizes[2];
    }

    std::array<std::size_t, 3> sizes = {};
    Point origin = {};
    std::array<Point, 3> steps = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
    /// Says where the axes point.
    std::string convention;
    /// mm, cm or m.
    std::string unit = "mm";
  };

  struct Image
  {
    std::string source;
    VoxelGrid grid;
    /// The first index runs fastest.
    std::vector<float> values = {};
  };

  /// In lower case.
  const std::vector<std::string> &
  image_endings();

  bool
  is_image_file(const std::string &file);

  Image
  read_image(const std::string &file);

  /// Without reading the voxels.
  std::string
  unit_of_image(const std::string &file);
} // namespace hb_ns
