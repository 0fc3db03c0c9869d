#include <hb_ns/base/exceptions.h>
#include <hb_ns/spectral/time_series.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace hb_ns
{
  namespace
  {
    /// Whether the first row gives the numbers of points and of Fourier coefficients.
    bool
    has_header(const Table &table)
    {
      if (table.rows.size() < 2 || table.rows[0].values.size() != 2)
        return false;
      const std::vector<double> &first = table.rows[0].values;
      for (const double number : first)
        if (number < 1 || number != std::floor(number))
          return false;

      const std::size_t n_points = table.rows.size() - 1;
      const bool counts_the_rows = first[0] == n_points;
      if (first[0] < table.rows[1].values.front())
        // It may as well be a point, and is one if it closes the curve.
        return counts_the_rows && first[1] != table.rows.back().values.back();
      if (!counts_the_rows)
        throw InputError(
          fmt::format("{}, line {}: the header announces {} points, but {} "
                      "follow. Complete the file or correct its header.",
                      table.file, table.rows[0].line, first[0], n_points));
      return true;
    }
  } // namespace

  double
  TimeSeries::period() const
  {
    return times.back() - times.front();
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
    if (series.times.empty() || (!series.is_constant() && series.period() == 0))
      throw InputError(fmt::format(
        "{} spans no time. Give rows of time and value over one period.", table.file));
    return series;
  }

  TimeSeries
  read_time_series(const std::string &file)
  {
    Table table = read_table(file);
    if (has_header(table))
      table.rows.erase(table.rows.begin());
    return to_time_series(table);
  }
} // namespace hb_ns
