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
  };

  /// The rows of numbers in a text file. They may differ in length.
  struct Table
  {
    std::string file;
    std::vector<TableRow> rows;
  };

  Table
  read_table(const std::string &file);
} // namespace hb_ns
