#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/limits.h>
#include <hb_ns/base/text/csv.h>
#include <hb_ns/base/text/table.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/text/text_file.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    struct TableLine
    {
      unsigned int number;
      std::string text;
      std::vector<std::string> cells = {};
    };

    [[noreturn]] void
    reject_line(const std::string &file,
                const TableLine &line,
                const std::string &problem)
    {
      throw InputError(fmt::format("{}: '{}': {}", file_and_line(file, line.number),
                                   excerpt(line.text), problem));
    }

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

    bool
    is_made_of_numbers(const std::string &text)
    {
      return text.find_first_not_of("0123456789+-.,eEdD \t;|\"'") == std::string::npos &&
             text.find_first_of("0123456789") != std::string::npos &&
             !contains("eEdD", text.substr(0, 1));
    }

    /// A comma separates unless a row also has cells parted by spaces alone: "0,1 2,5".
    char
    find_separator(const std::vector<TableLine> &lines)
    {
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

    std::vector<std::string>
    cells_of(const std::string &line, char separator)
    {
      const std::string outside = outside_quotes(line);
      const bool is_padded = separator == ' ' || !contains(outside, {&separator, 1});
      if (is_padded)
        separator = contains(outside, "\t") ? '\t' : ' ';

      std::vector<std::string> cells;
      for (const std::string &quoted :
           split_cells(line, separator).value_or(std::vector{line}))
        {
          std::string cell = unquote(quoted);
          for (const char mark : {' ', '\''})
            cell = without_thousands(cell, mark).value_or(cell);
          for (const std::string &word :
               is_padded ? split_words(cell) : std::vector{cell})
            cells.push_back(word);
        }
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    /// Tells a damaged row of numbers from a title or a label.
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

    /// The file's one decimal mark, from the cells that can be read in only one way.
    class NumberStyle
    {
    public:
      void
      learn(const std::string &cell, const unsigned int line)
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
      read(const std::string &cell, const std::string &file, const TableLine &line) const
      {
        const char other = mark == '.' ? ',' : '.';
        std::string plain = cell;
        if (contains(cell, {&other, 1}) && is_made_of_numbers(cell))
          {
            const auto ungrouped = without_thousands(cell, other);
            if (!ungrouped)
              reject_line(
                file, line,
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
          reject_line(
            file, line,
            fmt::format("'{}' is not a finite number. Mend the row, or start it "
                        "with # to leave it out.",
                        excerpt(cell)));
        return *value;
      }

    private:
      char mark = '.';
      unsigned int mark_line = 0;
      bool groups_thousands = false;
    };

    std::vector<TableLine>
    lines_with_cells(const std::string &text, const std::string &file)
    {
      if (std::size_t(std::count(text.begin(), text.end(), '\n')) >
          limits::max_table_rows)
        throw InputError(
          fmt::format("{} has more than the limit of {} rows. Thin it out.", file,
                      limits::max_table_rows));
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
        line.cells = cells_of(line.text, separator);
      return lines;
    }
  } // namespace

  Table
  parse_table(const std::string &text, const std::string &file, const Labels labels)
  {
    const std::vector<TableLine> lines = lines_with_cells(text, file);
    const auto first = std::find_if(lines.begin(), lines.end(), is_data);
    if (first == lines.end())
      throw InputError(file +
                       " holds no rows of numbers. Check that it is the right file.");

    NumberStyle style;
    std::vector<bool> column_is_used;
    for (auto line = first; line != lines.end(); ++line)
      if (is_data(*line))
        for (std::size_t c = 0; c < line->cells.size(); ++c)
          {
            style.learn(line->cells[c], line->number);
            column_is_used.resize(std::max(column_is_used.size(), c + 1));
            column_is_used[c] = column_is_used[c] || !line->cells[c].empty();
          }

    Table table{file, {}};
    for (auto line = first; line != lines.end(); ++line)
      {
        TableRow &row = table.rows.emplace_back(TableRow{line->number, {}});
        if (labels == Labels::keep && !is_data(*line))
          {
            row.label = unquote(line->text);
            continue;
          }
        for (std::size_t c = 0; c < line->cells.size(); ++c)
          if (!line->cells[c].empty())
            row.values.push_back(style.read(line->cells[c], file, *line));
          else if (c < column_is_used.size() && column_is_used[c])
            reject_line(file, *line,
                        fmt::format("column {} is empty. Fill it in.", c + 1));
        if (row.values.empty())
          table.rows.pop_back();
      }
    return table;
  }

  Table
  read_table(const std::string &file, const Labels labels)
  {
    return parse_table(read_text_file(file), file, labels);
  }
} // namespace hb_ns
