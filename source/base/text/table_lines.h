#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  /// A line of a table that is neither blank nor a comment.
  struct TableLine
  {
    /// Counted from 1.
    unsigned int number;
    std::string text;
    std::vector<std::string> cells = {};
    /// Blanks part its cells, so an empty one leaves no trace.
    bool is_padded = false;
  };

  /// Finds the separator of a decoded text, and cuts its lines into cells.
  std::vector<TableLine>
  lines_with_cells(const std::string &text, const std::string &file);

  /// Whether it has a digit, and only what numbers and separators are written with.
  bool
  is_made_of_numbers(const std::string &text);

  /// Tells a row of numbers, even a damaged one, from a title or a label.
  bool
  is_data(const TableLine &line);

  [[noreturn]] void
  reject_line(const std::string &file, const TableLine &line, const std::string &problem);

  /// The file's one decimal mark, from the cells that can be read in only one way.
  class NumberStyle
  {
  public:
    void
    learn(const std::string &cell, unsigned int line);

    double
    read(const std::string &cell, const std::string &file, const TableLine &line) const;

  private:
    char mark = '.';
    unsigned int mark_line = 0;
    bool groups_thousands = false;
  };
} // namespace hb_ns
