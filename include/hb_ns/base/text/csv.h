#pragma once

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

  /**
   * The rows of a CSV file whose first row names the columns. All rows have as many
   * cells as that one. Blank rows, unnamed empty columns and # comments are left out.
   */
  std::vector<TextRow>
  read_csv(const std::string &file);

  /// The same for the decoded text of `file`.
  std::vector<TextRow>
  parse_csv(const std::string &text, const std::string &file);
} // namespace hb_ns
