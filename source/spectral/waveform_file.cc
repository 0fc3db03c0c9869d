#include "base/text/text.h"
#include "base/text/text_file.h"
#include "base/text/workbook.h"
#include "foam_function.h"
#include "fourier_file.h"
#include "profile_file.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace hb_ns
{
  namespace
  {
    using ColumnList = std::vector<std::size_t>;

    template <typename Predicate>
    ColumnList
    columns_where(const ColumnList &columns, const Predicate &holds)
    {
      ColumnList found;
      std::copy_if(columns.begin(), columns.end(), std::back_inserter(found), holds);
      return found;
    }

    bool
    ascends(const ColumnTable &table, const std::size_t column)
    {
      for (std::size_t row = 1; row < table.rows.size(); ++row)
        if (table.number(row, column) < table.number(row - 1, column))
          return false;
      return true;
    }

    /// Those that are named so, or else the first that does not just number the rows.
    ColumnList
    time_columns(const ColumnTable &table)
    {
      const ColumnList &numeric = table.numeric;
      ColumnList named = columns_where(
        numeric, [&](const std::size_t c) { return table.headings[c].is_time(); });
      // Fluent counts its steps under "Time Step".
      if (ColumnList others =
            columns_where(named,
                          [&](const std::size_t c) {
                            return !ends_with(lower_case(table.headings[c].name), "step");
                          });
          !others.empty())
        return others;
      if (!named.empty())
        return named;
      // Another column must not stand in for times that are no numbers, such as 0:00.5.
      for (std::size_t c = 0; c < numeric[0]; ++c)
        if (table.headings[c].is_time() && !table.cell(0, c).empty() &&
            !table.headings[numeric[0]].text.empty())
          for (std::size_t row = 0; row < table.rows.size(); ++row)
            table.number(row, c);
      const bool skips_counter =
        numeric.size() > 2 && table.headings[numeric[0]].is_counter();
      return {numeric[skips_counter ? 1 : 0]};
    }

    std::size_t
    value_column(const ColumnTable &table,
                 const ColumnList &times,
                 const WaveformRequest &request)
    {
      ColumnList candidates = columns_where(table.numeric, [&](const std::size_t c) {
        return !std::binary_search(times.begin(), times.end(), c);
      });
      if (candidates.empty())
        throw InputError(table.file + " has only columns of time, by its headings. Give "
                                      "a column of values too.");
      std::vector<std::string> choices;
      for (const std::size_t c : candidates)
        choices.push_back(table.describe(c));
      choices.resize(std::min<std::size_t>(choices.size(), 30));

      const auto narrow = [&](const auto &holds) {
        const ColumnList left = columns_where(candidates, holds);
        candidates = left.empty() ? candidates : left;
        return !left.empty();
      };
      const auto is_named = [&](const std::size_t c) {
        const Heading &heading = table.headings[c];
        return same_name(heading.text, request.column) ||
               same_name(heading.name, request.column);
      };
      if (!request.column.empty() && !narrow([&](const std::size_t c) {
            return std::to_string(c + 1) == request.column;
          }) &&
          !narrow(is_named))
        throw InputError(fmt::format("{} has no column of values '{}'. Set '{}' to the "
                                     "number or name of one of: {}.",
                                     table.file, excerpt(request.column),
                                     request.column_entry, join(choices)));
      narrow([&](const std::size_t c) {
        const Heading &heading = table.headings[c];
        if (heading.is_counter() || heading.is_time() ||
            (heading.text.empty() && (times.empty() || c < times[0]) &&
             table.counts_rows(c)))
          return false;
        return heading.unit.empty() || dimension_of(heading.unit) == request.dimension;
      });
      if (candidates.size() > 1)
        throw InputError(fmt::format(
          "{}, line {}: a waveform has two columns, a time and a value, but there are "
          "more. Set '{}' to the number or name of one of: {}.",
          table.file, table.rows[0].number, request.column_entry, join(choices)));
      return candidates[0];
    }

    /// From the heading, from a word after each number, or from the titles.
    std::string
    unit_of_column(const ColumnTable &table,
                   const std::size_t column,
                   const bool is_time,
                   std::vector<std::string> &doubts)
    {
      const Heading &heading = table.headings[column];
      if (!heading.unit.empty())
        return heading.unit;
      if (!heading.unknown_unit.empty())
        {
          doubts.push_back(
            fmt::format("{}: '{}' above column {} is no unit that hb_ns knows.",
                        table.file, excerpt(heading.unknown_unit), column + 1));
          return "";
        }
      const auto fits = [&](const std::string &unit) {
        return !unit.empty() && (dimension_of(unit) == dimensions::time) == is_time;
      };
      if (std::string unit = heading_unit(table.cell(0, column + 1)); fits(unit))
        {
          for (std::size_t row = 1; row < table.rows.size(); ++row)
            if (const std::string next = table.cell(row, column + 1);
                next != table.cell(0, column + 1) && !heading_unit(next).empty())
              reject_line(
                table.file, table.rows[row],
                fmt::format("the first row is in {}. Use one unit throughout.", unit));
          return unit;
        }

      std::set<std::string> mentioned;
      bool tells_of_the_past = false;
      for (const std::string &title : table.titles)
        for (const std::string &unit : units_in_title(title))
          if (fits(unit))
            {
              mentioned.insert(unit);
              for (const char *word : {"convert", "original", "scaled", "normali"})
                tells_of_the_past =
                  tells_of_the_past || contains(lower_case(title), word);
            }
      if (mentioned.size() == 1 && !tells_of_the_past)
        return *mentioned.begin();
      if (!mentioned.empty())
        doubts.push_back(fmt::format(
          "{}: its titles mention {}, but column {} has no unit of its own.", table.file,
          excerpt(join({mentioned.begin(), mentioned.end()})), column + 1));
      else if (const std::string name = lower_case(heading.name);
               !is_time && (contains(name, "veloc") || contains(name, "speed") ||
                            is_among(name, "vel vmean vmax v_mean v_max")))
        doubts.push_back(fmt::format("{}: column {} seems to be a velocity.", table.file,
                                     table.describe(column)));
      return "";
    }

    /// Whether the columns have names, and none is a time or could be one.
    bool
    lacks_times(const ColumnTable &table)
    {
      const std::vector<Heading> &headings = table.headings;
      if (table.numeric.empty() || table.rows.size() < 4 ||
          headings[table.numeric.back()].text.empty() ||
          std::any_of(headings.begin(), headings.end(), std::mem_fn(&Heading::is_time)))
        return false;
      const std::size_t first = table.numeric[0];
      if (!table.counts_rows(first))
        {
          // One mistyped time leaves the others rising.
          std::size_t n_falls = 0;
          for (std::size_t row = 1; row < table.rows.size(); ++row)
            n_falls += table.number(row, first) < table.number(row - 1, first);
          return n_falls > 1 && 5 * n_falls > table.rows.size();
        }
      return table.numeric.size() > 1 &&
             (headings[first].text.empty() || headings[first].is_counter()) &&
             !(table.numeric.size() > 2 && ascends(table, table.numeric[1]));
    }

    WaveformFile
    read_frames(const ColumnTable &table, const WaveformRequest &request)
    {
      const std::size_t value = value_column(table, {}, request);
      WaveformFile content;
      std::vector<double> &values = content.series.values;
      for (std::size_t row = 0; row < table.rows.size(); ++row)
        {
          table.check_row(row);
          values.push_back(table.number(row, value));
        }
      content.layout = fmt::format("{} frames without times, values in column {}",
                                   values.size(), table.describe(value));
      if (values.back() != values[0])
        values.push_back(values[0]);
      for (std::size_t i = 0; i < values.size(); ++i)
        content.series.times.push_back(100. * i / (values.size() - 1));
      content.time_unit = "%";
      content.value_unit = unit_of_column(table, value, false, content.unit_doubts);
      content.doubts.push_back(
        table.file + " has no times, so its rows are spread evenly over Time/Period. "
                     "If they span something else, add a column of times.");
      return content;
    }

    /// Whether the first row gives the numbers of points and of Fourier coefficients.
    bool
    has_header(const Table &table)
    {
      if (table.rows.size() < 2)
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

    /// The points that leap away from a curve which is calm on both sides of them.
    std::vector<std::size_t>
    lone_outliers(const std::vector<double> &values)
    {
      std::vector<std::size_t> found;
      if (values.size() < 10)
        return found;
      const auto step = [&](const std::size_t from, const std::size_t to) {
        return std::abs(values[to] - values[from]);
      };
      std::vector<double> steps, sorted = values;
      for (std::size_t i = 1; i < values.size(); ++i)
        steps.push_back(step(i - 1, i));
      std::sort(steps.begin(), steps.end());
      std::sort(sorted.begin(), sorted.end());
      const double least = std::max(0.03 * (sorted[sorted.size() - 2] - sorted[1]),
                                    3 * steps[steps.size() / 2]);
      for (std::size_t i = 1; i + 1 < values.size(); ++i)
        {
          const double calm =
            std::max({step(i - 1, i + 1) / 2, i > 1 ? step(i - 2, i - 1) : 0,
                      i + 2 < values.size() ? step(i + 1, i + 2) : 0});
          if (std::min(step(i - 1, i), step(i, i + 1)) > std::max(least, 4 * calm))
            found.push_back(i);
        }
      // Many are noise.
      return found.size() <= 3 ? found : std::vector<std::size_t>();
    }
  } // namespace

  WaveformFile
  parse_waveform(const std::string &text,
                 const std::string &file,
                 const WaveformRequest &request)
  {
    const std::string profile = table_of_profile(text, file);
    ColumnTable table(profile.empty() ? text : profile, file);
    if (request.column.empty())
      if (auto content = read_fourier_rows(table))
        return *content;
    if (request.takes_frames && lacks_times(table))
      return read_frames(table, request);
    if (table.numeric.size() < 2)
      {
        for (std::size_t c = 0; c < table.rows[0].cells.size(); ++c)
          if (!table.cell(0, c).empty())
            table.number(0, c);
        reject_line(file, table.rows[0],
                    "each row of a waveform holds two numbers, a time and a value.");
      }
    // A comment such as "flow, time" need not give the order.
    if (const ColumnList &both = table.numeric;
        both.size() == 2 && table.headings[both[1]].is_time() &&
        !table.headings[both[0]].is_time() && !ascends(table, both[1]) &&
        ascends(table, both[0]))
      std::swap(table.headings[both[0]], table.headings[both[1]]);

    const ColumnList times = time_columns(table);
    const std::size_t value = value_column(table, times, request);
    // Each vessel may have times of its own to its left.
    const auto after = std::upper_bound(times.begin() + 1, times.end(), value);
    const std::size_t time = *(after - 1);

    Table points{file, {}};
    for (std::size_t row = 0; row < table.rows.size(); ++row)
      {
        table.check_row(row);
        if (times.size() == 1 ||
            !(table.cell(row, time) + table.cell(row, value)).empty())
          points.rows.push_back({table.rows[row].number,
                                 {table.number(row, time), table.number(row, value)}});
      }
    if (has_header(points))
      points.rows.erase(points.rows.begin());

    WaveformFile content;
    content.series = to_time_series(points);
    content.time_unit = unit_of_column(table, time, true, content.unit_doubts);
    content.value_unit = unit_of_column(table, value, false, content.unit_doubts);
    content.is_usually_si = table.is_foam_table || !profile.empty();
    content.time_column = time;
    content.layout =
      fmt::format("{} rows{}, times in column {}, values in column {}",
                  points.rows.size(), table.is_foam_table ? " of an OpenFOAM table" : "",
                  table.describe(time), table.describe(value));
    if (content.time_unit.empty() && table.headings[time].is_counter())
      content.unit_doubts.push_back(
        fmt::format("{}: column {} seems to count frames.", file, table.describe(time)));
    const std::vector<double> &values = content.series.values;
    for (const std::size_t i : lone_outliers(values))
      content.doubts.push_back(fmt::format(
        "{}: the value {:.6g} stands out from its neighbours, {:.6g} and {:.6g}. It is "
        "used as it is; mend it if it is mistyped.",
        file_and_line(file, points.rows[i].line), values[i], values[i - 1],
        values[i + 1]));
    if (table.is_foam_table)
      apply_foam_entries(text, file, content);
    return content;
  }

  WaveformFile
  read_waveform_file(const std::string &file, const WaveformRequest &request)
  {
    if (!is_workbook(file))
      return parse_waveform(read_table_text(file, request.column), file, request);
    WaveformRequest within = request;
    std::string sheet;
    if (const std::size_t mark = request.column.find('!'); mark != std::string::npos)
      {
        sheet = unquote(request.column.substr(0, mark));
        within.column = trim(request.column.substr(mark + 1));
      }
    const std::string remedy = fmt::format(
      "Set '{}' to a sheet and a column, as in Sheet1!2.", request.column_entry);
    const SheetText cells = read_sheet(file, sheet, remedy);
    WaveformFile content = parse_waveform(cells.text, file, within);
    if (!content.time_column || cells.formats.count(*content.time_column) == 0)
      return content;
    const bool is_share = cells.formats.at(*content.time_column) == CellFormat::per_cent;
    content.time_unit = is_share ? "%" : "s";
    for (double &time : content.series.times)
      time *= is_share ? 100 : 1;
    return content;
  }
} // namespace hb_ns
