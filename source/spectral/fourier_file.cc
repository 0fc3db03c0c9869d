#include "fourier_file.h"

#include "base/limits.h"
#include "base/text/packed_file.h"
#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace hb_ns
{
  namespace
  {
    /// Of f = sum of a cos + sine_sign b sin, from the rows after `first_row`.
    std::vector<Complex>
    coefficients_in(const ColumnTable &table,
                    const std::size_t first_row,
                    const std::array<std::size_t, 2> &columns,
                    const std::size_t most_cells,
                    const double sine_sign)
    {
      if (table.rows.size() - first_row > limits::max_fourier_coefficients)
        throw InputError(
          fmt::format("{} has more than the limit of {} Fourier coefficients. Drop the "
                      "last ones.",
                      table.file, limits::max_fourier_coefficients));
      std::vector<Complex> coefficients;
      for (std::size_t row = first_row; row < table.rows.size(); ++row)
        {
          if (table.rows[row].cells.size() > most_cells)
            reject_line(table.file, table.rows[row],
                        "expected the two Fourier coefficients of a harmonic.");
          const double a = table.number(row, columns[0]);
          const double b = table.number(row, columns[1]);
          coefficients.push_back(row == first_row ? a : Complex(a, -sine_sign * b) / 2.);
        }
      return coefficients;
    }

    /// How many rows hold the four numbers and the count that start an .fcs file; or 0.
    std::size_t
    n_fcs_head_rows(const ColumnTable &table)
    {
      std::size_t n_rows = 0, n_cells = 0;
      while (n_rows < table.rows.size() && n_cells < 5)
        n_cells += table.rows[n_rows++].cells.size();
      const std::vector<std::string> &last = table.rows[n_rows - 1].cells;
      return n_cells == 5 && n_rows < table.rows.size() && last.size() == 1 &&
                 parse_number(last[0]) == double(table.rows.size() - n_rows)
               ? n_rows
               : 0;
    }

    WaveformFile
    read_fcs(const ColumnTable &table)
    {
      const std::size_t n_head_rows = n_fcs_head_rows(table);
      std::vector<double> head;
      for (std::size_t row = 0; row < n_head_rows; ++row)
        for (std::size_t column = 0; column < table.rows[row].cells.size(); ++column)
          head.push_back(table.number(row, column));
      if (head.empty() || !(head[1] > 0))
        throw InputError(
          table.file +
          " is no whole .fcs file. Give the start and a positive period, the trend's "
          "start and slope, a count, and that many rows of two Fourier coefficients.");
      WaveformFile content;
      content.fourier = {coefficients_in(table, n_head_rows, {0, 1}, 2, -1), head[1],
                         head[0], head[3]};
      content.fourier.coefficients[0] += head[2];
      content.layout = fmt::format("{} Fourier coefficients in svMultiPhysics's form",
                                   content.fourier.coefficients.size());
      return content;
    }

    /// The first column with one of these names.
    std::optional<std::size_t>
    column_called(const ColumnTable &table, const char *names)
    {
      for (std::size_t c = 0; c < table.headings.size(); ++c)
        if (const std::string name =
              lower_case(replace_all(table.headings[c].name, "_", ""));
            is_among(name.substr(0, name.find_first_of(" (")), names))
          return c;
      return std::nullopt;
    }

    bool
    counts_harmonics(const ColumnTable &table, const std::size_t column)
    {
      for (std::size_t row = 0; row < table.rows.size(); ++row)
        if (table.number(row, column) != row)
          return false;
      return true;
    }

    bool
    rises_like_times(const ColumnTable &table)
    {
      for (std::size_t row = 1; row < table.rows.size(); ++row)
        if (table.number(row, 0) <= table.number(row - 1, 0))
          return false;
      return table.rows.size() > 2;
    }

    /// The mean comes first and has no sine. No column can be a time, and the rest fades.
    bool
    fades_like_coefficients(const ColumnTable &table)
    {
      const std::size_t n_rows = table.rows.size();
      if (n_rows < 3 || table.headings.size() != 2 || table.headings[0].is_time() ||
          table.headings[1].is_time())
        return false;
      std::vector<double> a, b;
      double early = 0, late = 0;
      for (std::size_t row = 0; row < n_rows; ++row)
        {
          const auto cosine = parse_typed_number(table.cell(row, 0));
          const auto sine = parse_typed_number(table.cell(row, 1));
          if (!cosine || !sine)
            return false;
          a.push_back(*cosine);
          b.push_back(*sine);
          double &largest = 2 * row < n_rows ? early : late;
          largest = std::max(largest, std::hypot(*cosine, *sine));
        }
      // A waveform with one mistyped time still rises in all other rows.
      std::size_t n_rises = 0;
      for (std::size_t row = 1; row < n_rows; ++row)
        n_rises += a[row] >= a[row - 1] && a[row - 1] >= 0;
      return a[0] != 0 && std::abs(b[0]) <= 1e-9 * std::abs(a[0]) && late < early / 2 &&
             2 * n_rises < n_rows && !std::is_sorted(b.begin(), b.end()) &&
             (std::any_of(a.begin() + 1, a.end(), [](const double x) { return x < 0; }) ||
              !std::is_sorted(a.rbegin(), a.rend()));
    }
  } // namespace

  std::optional<WaveformFile>
  read_fourier_rows(const ColumnTable &table)
  {
    if (extension_of(table.file) == ".fcs" ||
        (n_fcs_head_rows(table) > 0 && table.rows.back().cells.size() == 2))
      return read_fcs(table);
    const std::size_t n_columns = table.headings.size();
    if (n_columns < 2 || std::any_of(table.headings.begin(), table.headings.end(),
                                     [](const Heading &one) { return one.is_time(); }))
      return std::nullopt;

    // In MRI a phase is a frame, and then comes before the values.
    if (const auto size =
          column_called(table, " amplitude amp magnitude modulus re real ");
        size && column_called(table, " phase angle phi im imag imaginary ") > size)
      throw InputError(
        table.file +
        " holds Fourier coefficients, in a form that leaves their sign and factor open. "
        "Give rows of a and b in the sum of a cos + b sin from harmonic 0, under the "
        "headings a and b, or write the sum as an expression in t and T.");
    const auto cosines = column_called(table, " a an ak cos cosine ");
    const auto sines = column_called(table, " b bn bk sin sine ");
    // A spreadsheet's first columns are called A and B too.
    const bool is_named = cosines && sines && !(*cosines == 0 && rises_like_times(table));
    if (!is_named && !fades_like_coefficients(table))
      return std::nullopt;
    const std::size_t a = is_named ? *cosines : 0, b = is_named ? *sines : 1;
    const auto other =
      std::find_if(table.numeric.begin(), table.numeric.end(),
                   [&](const std::size_t c) { return c != a && c != b; });
    const auto counter = column_called(table, " k n i harmonic mode ");
    if (std::abs(table.number(0, b)) > 1e-9 * std::abs(table.number(0, a)) ||
        (other != table.numeric.end() &&
         !counts_harmonics(table, counter.value_or(*other))))
      throw InputError(
        table.file +
        " seems to hold Fourier coefficients. List every harmonic from 0, whose a "
        "is the mean and whose b is 0. If its rows are times, set Column.");
    for (std::size_t row = 0; row < table.rows.size(); ++row)
      table.check_row(row);
    WaveformFile content;
    content.fourier.coefficients = coefficients_in(table, 0, {a, b}, n_columns, 1);
    content.value_unit = table.headings[a].unit;
    content.layout = fmt::format("{} rows of Fourier coefficients a and b, in the sum of "
                                 "a cos + b sin from harmonic 0",
                                 table.rows.size());
    if (!is_named)
      content.doubts.push_back(fmt::format(
        "{} has no column of times, and is read as {}. If that is meant, put the "
        "headings 'a b' above them.",
        table.file, content.layout));
    return content;
  }
} // namespace hb_ns
