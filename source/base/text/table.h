#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  struct TableRow
  {
    /// The line in the file, counted from 1.
    unsigned int line;
    std::vector<double> values;
    /// The text of a row that holds a name and no values.
    std::string label = {};
  };

  /// The rows of numbers in a text file. They may differ in length.
  struct Table
  {
    std::string file;
    std::vector<TableRow> rows;
  };

  /// Whether a row of text among the numbers is an error, or is kept as a label.
  enum class Labels
  {
    refuse,
    keep
  };

  /**
   * Finds the encoding, separator and decimal mark, and passes over comments, blank rows
   * and titles. The table has at least one row, and all its values are finite.
   */
  Table
  read_table(const std::string &file, Labels labels = Labels::refuse);

  /// The same for the decoded text of `file`.
  Table
  parse_table(const std::string &text,
              const std::string &file,
              Labels labels = Labels::refuse);
} // namespace hb_ns
