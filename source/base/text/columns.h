#pragma once

#include "heading.h"
#include "table_lines.h"

namespace hb_ns
{
  /// A table of which only some columns are wanted, so that the others may hold anything.
  class ColumnTable
  {
  public:
    /// From the decoded text of `file`. There is at least one row.
    ColumnTable(const std::string &text, const std::string &file);

    /// Refuses a cell that is missing or no finite number.
    double
    number(std::size_t row, std::size_t column) const;

    /// Empty if the row ends before it.
    std::string
    cell(std::size_t row, std::size_t column) const;

    /// Refuses a row whose cells may have slipped into other columns.
    void
    check_row(std::size_t row) const;

    /// Whether the column runs 0, 1, 2, ... or 1, 2, 3, ...
    bool
    counts_rows(std::size_t column) const;

    /// "2 (ICA)", counted from 1.
    std::string
    describe(std::size_t column) const;

    std::string file;
    std::vector<TableLine> rows;
    /// One for each column; empty where the file has none.
    std::vector<Heading> headings;
    /// The other lines above the rows, comments included.
    std::vector<std::string> titles;
    /// The columns that hold numbers and not remarks, ascending.
    std::vector<std::size_t> numeric;
    /// Whether it is a list of (time value) pairs, as OpenFOAM has them.
    bool is_foam_table = false;

  private:
    void
    find_rows(const std::string &text);

    void
    find_numeric_columns();

    void
    find_headings(const std::string &text);

    std::vector<Heading>
    headings_in(const std::string &line) const;

    NumberStyle style;
    /// One more than the last column that has a number in most rows.
    std::size_t n_filled = 0;
  };
} // namespace hb_ns
