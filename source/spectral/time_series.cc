#include "time_series.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace hb_ns
{
  double
  TimeSeries::period() const
  {
    return times.back() - times.front();
  }

  std::vector<double>
  TimeSeries::times_on_clock(const double case_period) const
  {
    std::vector<double> moved = times;
    for (double &time : moved)
      time += times.front() * (period() / case_period - 1);
    return moved;
  }

  bool
  TimeSeries::is_constant() const
  {
    return std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) ==
           values.end();
  }

  TimeSeries
  to_time_series(const Table &table)
  {
    TimeSeries series;
    for (const TableRow &row : table.rows)
      {
        if (row.values.size() != 2)
          throw InputError(
            fmt::format("{}, line {}: found {} number(s), but each row of a "
                        "waveform holds two, a time and a value.",
                        table.file, row.line, row.values.size()));
        if (!series.times.empty() && row.values[0] < series.times.back())
          throw InputError(fmt::format("{}, line {}: the time {} follows {}. Give one "
                                       "period, in the order of time.",
                                       table.file, row.line, row.values[0],
                                       series.times.back()));
        series.times.push_back(row.values[0]);
        series.values.push_back(row.values[1]);
      }
    if (series.times.empty() ||
        (!series.is_constant() && !std::isnormal(series.period())))
      throw InputError(fmt::format(
        "{} spans no time. Give rows of time and value over one period.", table.file));
    return series;
  }
} // namespace hb_ns
