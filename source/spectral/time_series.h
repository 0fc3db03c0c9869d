#pragma once

#include "base/text/table.h"

#include <hb_ns/spectral/waveform.h>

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

    /// The times, moved so that they keep their start when they are stretched to the
    /// case's period. Series that were recorded on one clock then stay in step, though
    /// their spans differ a little.
    std::vector<double>
    times_on_clock(double case_period) const;

    Waveform
    waveform(const double case_period) const
    {
      return {times_on_clock(case_period), values, case_period};
    }
  };

  /// Checks rows of time and value.
  TimeSeries
  to_time_series(const Table &table);
} // namespace hb_ns
