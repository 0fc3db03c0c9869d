#pragma once

#include <string>
#include <utility>
#include <vector>

namespace hb_ns
{
  /// "1.5e-3 erg/s" as what may be its number, and the rest.
  std::pair<std::string, std::string>
  number_and_unit(const std::string &quantity);

  /**
   * In "3, 4, 5 mm" the unit may be meant for all or for the last. If some of the items
   * have a unit and others, which are not zero, have none, this says so in a sentence.
   * Otherwise it is empty.
   */
  std::string
  objection_to_mixed_units(const std::vector<std::string> &items);
} // namespace hb_ns
