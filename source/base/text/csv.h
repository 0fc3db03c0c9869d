#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace hb_ns
{
  struct TextRow
  {
    /// The line in the file, counted from 1.
    unsigned int line;
    std::vector<std::string> cells;
  };

  /// The trimmed and unquoted cells of one line; nothing if a quotation is left open.
  std::optional<std::vector<std::string>>
  split_cells(const std::string &line, char separator);

  /// The line with every quotation replaced by a 0, to look for separators in it.
  std::string
  outside_quotes(const std::string &line);

  /// Whether the first word is what programs and spreadsheets write for no number.
  bool
  starts_with_missing_value(const std::string &text);

  /// Joins the lines of each quoted cell. Blank lines follow its row in their place, so
  /// that later rows keep their numbers.
  std::string
  with_cells_on_one_line(std::string text);

  /// Says of a cell whether it is the name of a column that the caller wants.
  using KnownName = std::function<bool(const std::string &)>;

  /**
   * The rows of a CSV file or workbook, from the one that names the columns: the first
   * with a known name, or else the first of all. All rows have as many cells as that one.
   * Blank rows, # comments, columns of remarks and unnamed empty columns are left out.
   */
  std::vector<TextRow>
  read_csv(const std::string &file, const KnownName &is_known = {});

  /// The same for the decoded text of `file`.
  std::vector<TextRow>
  parse_csv(const std::string &text,
            const std::string &file,
            const KnownName &is_known = {});
} // namespace hb_ns
