#pragma once

#include "mesh/image/image.h"
#include "mesh/prepare/prepare.h"

namespace hb_ns::tests
{
  /// With rounded ends.
  struct Tube
  {
    Point start, end;
    double radius;
  };

  /// Negative inside one of them.
  double
  distance_to(const std::vector<Tube> &tubes, const Point &point);

  /// Along the axes, with a margin of three voxels.
  VoxelGrid
  grid_around(const std::vector<Tube> &tubes, const Point &spacing = {{1, 1, 1}});

  Image
  level_set_of(const std::vector<Tube> &tubes, const VoxelGrid &grid);

  /// 1 inside, and 0 outside.
  Image
  mask_of(const std::vector<Tube> &tubes, const VoxelGrid &grid);

  /// A closed surface that does not tell of its voxels.
  Surface
  surface_around(const std::vector<Tube> &tubes, double spacing = 1);

  Surface
  prepared_mask(const Image &image, Log &log, const Preparation &preparation = {});

  /// The centres of its caps, in the order of their names' numbers.
  std::vector<Point>
  cap_centres(const Surface &surface);

  /// Of unsigned bytes, as 3D Slicer writes it.
  std::string
  nrrd_file(const Image &image);

  /// In the format of gzip, or else of zlib.
  std::string
  packed(const std::string &bytes, bool as_gzip = true);
} // namespace hb_ns::tests
