// The decoder, tables of numbers and CSV files with a header.

#include "base/text/csv.h"
#include "base/text/table.h"
#include "base/text/text_file.h"

#include <hb_ns/base/exceptions.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace
{
  using namespace hb_ns;

  bool
  is_sound(const Table &table)
  {
    for (const TableRow &row : table.rows)
      for (const double value : row.values)
        if (!std::isfinite(value))
          return false;
    return !table.rows.empty() && !table.rows[0].values.empty();
  }

  bool
  is_sound(const std::vector<TextRow> &rows)
  {
    for (const TextRow &row : rows)
      if (row.cells.size() != rows[0].cells.size())
        return false;
    return !rows.empty();
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  for (int reader = 0; reader < 3; ++reader)
    try
      {
        const std::string text =
          with_cells_on_one_line(decode_text({data, data + size}, "table"));
        if (!(reader == 0
                ? is_sound(parse_csv(text, "table"))
                : is_sound(parse_table(text, "table",
                                       reader == 1 ? Labels::keep : Labels::refuse))))
          std::abort();
      }
    catch (const InputError &)
      {
        continue;
      }
  return 0;
}
