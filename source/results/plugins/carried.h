#pragma once

#include "results/files/vtu.h"

#include <hb_ns/solvers/solution.h>

#include <algorithm>

namespace hb_ns
{
  /// The values that files show of a scalar.
  inline PointArray
  shown_array(const ScalarSolution &scalar, const std::vector<double> &values)
  {
    PointArray array{scalar.name, {}};
    array.values.reserve(values.size());
    for (const double value : values)
      array.values.push_back(
        std::pow(std::clamp(value, scalar.lowest, scalar.highest), scalar.exponent));
    return array;
  }
} // namespace hb_ns
