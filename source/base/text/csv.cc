#include "csv.h"

#include "base/limits.h"
#include "text.h"
#include "text_file.h"
#include "workbook.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace hb_ns
{
  namespace
  {
    /// A single column has no separator, so that its cells may hold commas.
    char
    separator_of_header(const std::string &header)
    {
      for (const char separator : {'\t', ';', ','})
        if (contains(outside_quotes(header), {&separator, 1}))
          return separator;
      return '\n';
    }

    /// Two stray quotation marks must not swallow the rows between them.
    bool
    has_row_of_numbers(const std::string &cell)
    {
      const std::vector<std::string> lines = split(cell, '\n');
      return std::any_of(lines.begin() + 1, lines.end(), [](const std::string &line) {
        return line.find_first_of("0123456789") != std::string::npos &&
               (line.find_first_of(",;\t") != std::string::npos ||
                contains("0123456789+-.", line.substr(0, 1)));
      });
    }

    bool
    names_remarks(const std::string &name)
    {
      return is_among(lower_case(name),
                      "remark remarks comment comments note notes description");
    }

    /// The number of the first line with a known name, or 0.
    unsigned int
    line_of_names(const std::string &text, const KnownName &is_known)
    {
      unsigned int number = 0;
      for (const std::string &line : split(text, '\n'))
        {
          ++number;
          if (const auto cells = split_cells(line, separator_of_header(line));
              cells && std::any_of(cells->begin(), cells->end(), is_known) &&
              !starts_with(line, "#"))
            return number;
        }
      return 0;
    }

    void
    remove_unnamed_columns(std::vector<TextRow> &rows, const std::string &file)
    {
      const std::vector<std::string> names = rows[0].cells;
      for (TextRow &row : rows)
        {
          std::vector<std::string> kept;
          for (std::size_t c = 0; c < std::max(names.size(), row.cells.size()); ++c)
            {
              if (c < names.size() && names_remarks(names[c]))
                continue;
              const bool is_named = c < names.size() && !names[c].empty();
              if (is_named && c >= row.cells.size())
                throw InputError(fmt::format("{}: the row has no cell for '{}'. Add one.",
                                             file_and_line(file, row.line),
                                             excerpt(names[c])));
              if (is_named)
                kept.push_back(row.cells[c]);
              else if (c < row.cells.size() && !row.cells[c].empty())
                throw InputError(fmt::format(
                  "{}: '{}' stands in column {}, which has no name in line {}. Name the "
                  "column, or put a cell that holds the separator in quotation marks.",
                  file_and_line(file, row.line), excerpt(row.cells[c]), c + 1,
                  rows[0].line));
            }
          row.cells = kept;
        }
    }
  } // namespace

  std::optional<std::vector<std::string>>
  split_cells(const std::string &line, const char separator)
  {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i)
      if (quoted && line.compare(i, 2, "\"\"") == 0)
        cells.back() += line[i++];
      else if (line[i] == '"')
        quoted = !quoted;
      else if (line[i] == separator && !quoted)
        cells.emplace_back();
      else
        cells.back() += line[i];
    if (quoted)
      return std::nullopt;
    for (std::string &cell : cells)
      cell = trim(cell);
    return cells;
  }

  std::string
  outside_quotes(const std::string &line)
  {
    std::string outside;
    bool quoted = false;
    for (const char c : line)
      {
        quoted = quoted != (c == '"');
        if (!quoted)
          outside += c == '"' ? '0' : c;
      }
    return outside;
  }

  bool
  starts_with_missing_value(const std::string &text)
  {
    const std::string word = lower_case(text.substr(0, text.find_first_of(" \t,;|")));
    return is_among(word,
                    "nan -nan inf -inf +inf infinity -infinity na n/a null none - ? #n/a "
                    "#div/0! #value! #ref! #num! #name? #null!");
  }

  std::string
  with_cells_on_one_line(std::string text)
  {
    const auto is_border = [&](const std::size_t at) {
      return at >= text.size() || contains(",;\t\n", {&text[at], 1});
    };
    std::string joined;
    std::size_t n_owed = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      {
        if (text[i] == '"' && is_border(i - 1))
          if (const std::size_t end = text.find('"', i + 1);
              end != std::string::npos && is_border(end + 1) &&
              !has_row_of_numbers(text.substr(i, end - i)))
            for (std::size_t j = i; j < end; ++j)
              if (text[j] == '\n')
                {
                  text[j] = ' ';
                  ++n_owed;
                }
        joined += text[i];
        if (text[i] == '\n')
          joined.append(std::exchange(n_owed, 0), '\n');
      }
    return joined;
  }

  std::vector<TextRow>
  parse_csv(const std::string &text, const std::string &file, const KnownName &is_known)
  {
    const unsigned int first_line = is_known ? line_of_names(text, is_known) : 0;
    std::vector<TextRow> rows;
    char separator = 0;
    unsigned int number = 0;
    // Lines are not trimmed, because a leading tab marks an empty cell.
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1)
      {
        end = std::min(text.find('\n', start), text.size());
        const std::string line = text.substr(start, end - start);
        ++number;
        if (number < first_line ||
            line.find_first_not_of(" \t,;\"") == std::string::npos ||
            (trim(line)[0] == '#' && !starts_with_missing_value(trim(line))) ||
            (rows.empty() && starts_with(line, "sep=")))
          continue;
        if (rows.empty())
          separator = separator_of_header(line);
        const auto cells = split_cells(line, separator);
        if (!cells)
          throw InputError(file_and_line(file, number) +
                           ": a quotation mark is not closed.");
        if (cells->size() > limits::max_columns)
          throw InputError(fmt::format("{} has more than the limit of {} columns.",
                                       file_and_line(file, number), limits::max_columns));
        rows.push_back({number, *cells});
      }
    if (rows.empty())
      throw InputError(file + " has no rows. Its first row must name the columns.");
    remove_unnamed_columns(rows, file);
    return rows;
  }

  std::vector<TextRow>
  read_csv(const std::string &file, const KnownName &is_known)
  {
    return parse_csv(read_table_text(file), file, is_known);
  }
} // namespace hb_ns
