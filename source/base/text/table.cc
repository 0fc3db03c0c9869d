#include "table.h"

#include "table_lines.h"
#include "text.h"
#include "workbook.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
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
    return parse_table(read_table_text(file), file, labels);
  }
} // namespace hb_ns
