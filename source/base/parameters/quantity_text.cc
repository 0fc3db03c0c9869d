#include "quantity_text.h"

#include "base/text/text.h"

#include <hb_ns/base/units.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  std::pair<std::string, std::string>
  number_and_unit(const std::string &quantity)
  {
    std::size_t length =
      std::min(quantity.find_first_not_of("0123456789+-.,eEdD"), quantity.size());
    while (length > 0 && contains("eEdD", quantity.substr(length - 1, 1)))
      --length;
    return {quantity.substr(0, length), trim(quantity.substr(length))};
  }

  std::string
  objection_to_mixed_units(const std::vector<std::string> &items)
  {
    std::string bare_number;
    std::string some_unit;
    for (const std::string &item : items)
      {
        const auto [number, unit] = number_and_unit(item);
        const std::optional<double> value = parse_typed_number(number);
        if (value && *value != 0 && unit.empty())
          bare_number = number;
        else if (value && !unit.empty() && dimension_of(unit))
          some_unit = unit;
      }
    if (bare_number.empty() || some_unit.empty())
      return "";
    return fmt::format(
      "{0} has no unit, but another value has. Give each its own, as in {0} {1}.",
      excerpt(bare_number), excerpt(some_unit));
  }
} // namespace hb_ns
