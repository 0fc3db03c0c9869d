#pragma once

#include "base/text/table.h"

namespace hb_ns
{
  /// The points of one period of a waveform, as a file gives them.
  struct TimeSeries
  {
    std::vector<double> times;
    std::vector<double> values;

    double
    period() const;

    /// Such a series has no period of its own.
    bool
    is_constant() const;
  };

  /// Checks rows of time and value.
  TimeSeries
  to_time_series(const Table &table);
} // namespace hb_ns
