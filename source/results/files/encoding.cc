#include "encoding.h"

#include "base/text/text.h"

#include <vtkBase64Utilities.h>

namespace hb_ns
{
  std::string
  base64(const std::string_view bytes)
  {
    std::string text((bytes.size() + 2) / 3 * 4, '=');
    vtkBase64Utilities::Encode(reinterpret_cast<const unsigned char *>(bytes.data()),
                               bytes.size(),
                               reinterpret_cast<unsigned char *>(text.data()));
    return text;
  }

  std::string
  escape_markup(const std::string_view text)
  {
    std::string escaped = replace_all(text, "&", "&amp;");
    for (const auto &[from, to] :
         {std::pair("<", "&lt;"), {">", "&gt;"}, {"\"", "&quot;"}})
      escaped = replace_all(escaped, from, to);
    return escaped;
  }

  std::string
  page_with_data(const std::string_view page, const std::string_view json)
  {
    return replace_all(page, "RUN_DATA", replace_all(json, "<", "\\u003c"));
  }

  std::string
  csv_cell(const std::string_view text)
  {
    const bool is_formula = text.find_first_of("=+-@") == 0;
    std::string cell = (is_formula ? "'" : "") + std::string(text);
    if (cell.find_first_of(",;\"\n\r") == std::string::npos)
      return cell;
    return '"' + replace_all(cell, "\"", "\"\"") + '"';
  }
} // namespace hb_ns
