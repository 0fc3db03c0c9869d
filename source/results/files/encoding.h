#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hb_ns
{
  template <typename Value>
  std::string_view
  bytes_of(const std::vector<Value> &values)
  {
    return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(Value)};
  }

  std::string
  base64(std::string_view bytes);

  /// Text that stays text in XML and HTML, also within an attribute.
  std::string
  escape_markup(std::string_view text);

  /// A page with JSON in the place of its RUN_DATA, where no name can end the script
  /// element.
  std::string
  page_with_data(std::string_view page, std::string_view json);

  /// Text that stays one cell of text in a CSV file, also in a spreadsheet.
  std::string
  csv_cell(std::string_view text);
} // namespace hb_ns
