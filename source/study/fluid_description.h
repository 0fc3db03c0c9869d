#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/equations/fluid.h>

#include <optional>

namespace hb_ns
{
  /// Prints the fluid and the period, if there is one, in everyday units. Warns of values
  /// that suggest a wrong unit.
  void
  describe_fluid(const Fluid &fluid,
                 std::optional<double> period,
                 const Units &units,
                 Log &log);
} // namespace hb_ns
