#pragma once

#include <hb_ns/base/vector3.h>

#include <map>
#include <string>
#include <vector>

namespace hb_ns
{
  /// The points of a .vtu or .vtp file, and the data on them.
  struct PointArrays
  {
    std::vector<Point> points;
    /// By name; the values by point and then component.
    std::map<std::string, std::vector<double>> arrays;
  };

  PointArrays
  read_point_arrays(const std::string &file);
} // namespace hb_ns
