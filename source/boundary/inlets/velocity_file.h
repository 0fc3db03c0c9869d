#pragma once

#include "spectral/time_series.h"

#include <hb_ns/base/vector3.h>

namespace hb_ns
{
  /// The velocity over one period at one point.
  struct PointVelocity
  {
    Point point;
    std::array<TimeSeries, 3> components;
  };

  /// Reads SimVascular's bct.vtp or bct.dat, by the file's extension.
  std::vector<PointVelocity>
  read_velocity_file(const std::string &file);
} // namespace hb_ns
