#include "table_lines.h"

#include "base/limits.h"
#include "csv.h"
#include "text.h"
#include "text_file.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    std::string
    without_table_comment(const std::string &line)
    {
      for (std::size_t i = 0; i < line.size(); ++i)
        if ((i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t') &&
            (line[i] == '#' || line[i] == '!' || (i == 0 && line[i] == '%') ||
             line.compare(i, 2, "//") == 0) &&
            !starts_with_missing_value(line.substr(i, 10)))
          return trim(line.substr(0, i));
      return line;
    }

    void
    cut_into_cells(TableLine &line, char separator)
    {
      const std::string outside = outside_quotes(line.text);
      line.is_padded = separator == ' ' || !contains(outside, {&separator, 1});
      if (line.is_padded)
        separator = contains(outside, "\t") ? '\t' : ' ';

      for (const std::string &quoted :
           split_cells(line.text, separator).value_or(std::vector{line.text}))
        {
          std::string cell = unquote(quoted);
          for (const char mark : {' ', '\''})
            cell = without_thousands(cell, mark).value_or(cell);
          for (const std::string &word :
               line.is_padded ? split_words(cell) : std::vector{cell})
            line.cells.push_back(word);
        }
      while (!line.cells.empty() && line.cells.back().empty())
        line.cells.pop_back();
    }

    /// Where every row has words too: the separator that sets two numbers apart.
    char
    separator_among_words(const std::vector<TableLine> &lines)
    {
      char best = ' ';
      std::size_t most = 0;
      for (const char separator : {' ', ',', '|', ';'})
        {
          std::size_t n_rows = 0;
          for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 1000); ++i)
            {
              TableLine line{0, lines[i].text};
              cut_into_cells(line, separator);
              n_rows += line.is_padded == (separator == ' ') &&
                        std::count_if(line.cells.begin(), line.cells.end(),
                                      [](const std::string &cell) {
                                        return parse_number(replace_all(cell, ",", "."));
                                      }) >= 2;
            }
          if (n_rows > 0 && n_rows >= most)
            {
              most = n_rows;
              best = separator;
            }
        }
      return best;
    }

    /// A comma separates unless a row also has cells parted by spaces alone: "0,1 2,5".
    char
    find_separator(const std::vector<TableLine> &lines)
    {
      if (std::none_of(lines.begin(), lines.end(),
                       [](const auto &line) { return is_made_of_numbers(line.text); }))
        return separator_among_words(lines);
      std::string seen;
      for (const TableLine &line : lines)
        if (is_made_of_numbers(line.text))
          {
            const std::string outside = outside_quotes(line.text);
            for (const char c : {';', '|', ','})
              if (contains(outside, {&c, 1}) && !contains(seen, {&c, 1}))
                seen += c;
            if (contains(outside, ",") && !contains(seen, " "))
              for (const std::string &piece : split(outside, ','))
                if (split_words(piece).size() > 1)
                  seen += ' ';
          }
      for (const char c : {';', '|', ' ', ','})
        if (contains(seen, {&c, 1}))
          return c;
      return ' ';
    }

  } // namespace

  [[noreturn]] void
  reject_line(const std::string &file, const TableLine &line, const std::string &problem)
  {
    throw InputError(fmt::format("{}: '{}': {}", file_and_line(file, line.number),
                                 excerpt(line.text), problem));
  }

  bool
  is_made_of_numbers(const std::string &text)
  {
    return text.find_first_not_of("0123456789+-.,eEdD \t;|\"'") == std::string::npos &&
           text.find_first_of("0123456789") != std::string::npos &&
           !contains("eEdD", text.substr(0, 1));
  }

  bool
  is_data(const TableLine &line)
  {
    std::vector<std::string> cells = line.cells;
    cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
    const auto starts_like_number = [](const std::string &cell) {
      const std::size_t first = cell.find_first_not_of("+-.,($");
      return starts_with_missing_value(cell) ||
             (first != std::string::npos && cell[first] >= '0' && cell[first] <= '9');
    };
    if (cells.empty())
      return false;
    // Only the start is damaged: "O.5 1.2", with a letter for a digit, or "about
    // 0, 1.2".
    if (cells.size() > 1 &&
        std::all_of(cells.begin() + 1, cells.end(), is_made_of_numbers) &&
        (is_made_of_numbers(cells[0].substr(1)) ||
         is_made_of_numbers(cells[0].substr(cells[0].rfind(' ') + 1))))
      return true;
    const std::size_t n_numbers =
      std::count_if(cells.begin(), cells.end(), starts_like_number);
    return starts_like_number(cells[0]) && 2 * n_numbers >= cells.size();
  }

  void
  NumberStyle::learn(const std::string &cell, const unsigned int line)
  {
    const std::size_t last = cell.find_last_of(".,");
    if (last == std::string::npos || !is_made_of_numbers(cell))
      return;
    const bool has_both = contains(cell, ".") && contains(cell, ",");
    groups_thousands = groups_thousands || has_both;
    if (mark_line == 0 && (has_both || !without_thousands(cell, cell[last])))
      {
        mark = cell[last];
        mark_line = line;
      }
  }

  double
  NumberStyle::read(const std::string &cell,
                    const std::string &file,
                    const TableLine &line) const
  {
    const char other = mark == '.' ? ',' : '.';
    std::string plain = cell;
    if (contains(cell, {&other, 1}) && is_made_of_numbers(cell))
      {
        const auto ungrouped = without_thousands(cell, other);
        if (!ungrouped)
          reject_line(file, line,
                      fmt::format("'{}' does not have the decimal mark '{}' of line {}. "
                                  "Use one mark throughout.",
                                  excerpt(cell), mark, mark_line));
        if (!groups_thousands)
          reject_line(
            file, line,
            fmt::format("'{}' is ambiguous: '{}' may mark decimals or thousands. "
                        "Write all numbers like 1234.5.",
                        excerpt(cell), other));
        plain = *ungrouped;
      }
    const auto value = parse_number(replace_all(plain, ",", "."));
    if (!value)
      reject_line(file, line,
                  fmt::format("'{}' is not a finite number. Mend the row, or start it "
                              "with # to leave it out.",
                              excerpt(cell)));
    return *value;
  }

  std::vector<TableLine>
  lines_with_cells(const std::string &text, const std::string &file)
  {
    if (std::size_t(std::count(text.begin(), text.end(), '\n')) > limits::max_table_rows)
      throw InputError(fmt::format("{} has more than the limit of {} rows. Thin it out.",
                                   file, limits::max_table_rows));
    std::vector<TableLine> lines;
    unsigned int number = 0;
    for (const std::string &whole : split(text, '\n'))
      {
        ++number;
        const std::string line = without_table_comment(whole);
        if (line.find_first_not_of(" \t,;|\"") != std::string::npos)
          lines.push_back({number, line});
      }
    const char separator = find_separator(lines);
    for (TableLine &line : lines)
      cut_into_cells(line, separator);
    return lines;
  }
} // namespace hb_ns
