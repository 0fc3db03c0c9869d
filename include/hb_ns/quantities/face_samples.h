#pragma once

#include <vector>

namespace hb_ns
{
  /// A face's outward flow and mean pressure at equally spaced instants from t = 0.
  struct FaceSamples
  {
    std::vector<double> flow;
    std::vector<double> pressure;
  };
} // namespace hb_ns
