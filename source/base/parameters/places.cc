#include "places.h"

#include "base/text/text.h"
#include "quantity_text.h"

#include <fmt/core.h>

namespace hb_ns
{
  std::vector<NamedPlace>
  read_places(const Section &section,
              const std::string &entry,
              const unsigned int n_vectors,
              const std::string &example,
              const Units &units)
  {
    std::vector<NamedPlace> places;
    if (!section.has(entry))
      return places;
    for (const std::string &item : section.list(entry, ';'))
      {
        const std::size_t colon = item.rfind(':');
        const bool is_named = colon != std::string::npos;
        NamedPlace place{is_named ? trim(item.substr(0, colon))
                                  : std::to_string(places.size() + 1),
                         std::vector<Point>(n_vectors)};
        const std::string rest = item.substr(is_named ? colon + 1 : 0);
        const auto numbers = contains(rest, ",") ? split(rest, ',') : split_words(rest);
        if (place.name.empty() || numbers.size() != 3 * n_vectors)
          section.reject(entry,
                         fmt::format("Cannot use '{}'. Give {} numbers, as in '{}'.",
                                     item, 3 * n_vectors, example));
        for (const NamedPlace &other : places)
          if (other.name == place.name)
            section.reject(entry,
                           fmt::format("Two are called '{}'. Rename one.", place.name));

        for (auto first = numbers.begin(); first != numbers.end(); first += 3)
          if (const std::string problem = objection_to_mixed_units({first, first + 3});
              !problem.empty())
            section.reject(entry, problem);
        for (unsigned int i = 0; i < numbers.size(); ++i)
          place.vectors[i / 3][i % 3] =
            section.quantity_in(entry, numbers[i], dimensions::length, units);
        places.push_back(place);
      }
    return places;
  }
} // namespace hb_ns
