#include "face_names.h"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    bool
    item_matches(const std::string &item, const std::string &name)
    {
      return item == name || fnmatch(item.c_str(), name.c_str(), FNM_CASEFOLD) == 0;
    }

    bool
    has_part(const Surface &surface, const std::string &item)
    {
      return std::any_of(
        surface.parts.begin(), surface.parts.end(),
        [&](const Surface::Part &part) { return item_matches(item, part.name); });
    }

  } // namespace

  bool
  is_wanted(const std::string &name, const std::vector<std::string> &wanted)
  {
    return std::any_of(wanted.begin(), wanted.end(),
                       [&](const std::string &item) { return item_matches(item, name); });
  }

  void
  name_new_caps(Surface &surface)
  {
    std::vector<double> areas(surface.parts.size());
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      areas[surface.part_of[t]] += norm(surface.area_vector(t));
    std::vector<unsigned int> places;
    int last_number = -1;
    for (unsigned int p = 0; p < surface.parts.size(); ++p)
      {
        last_number = std::max(last_number, surface.parts[p].number);
        if (surface.parts[p].name.empty())
          places.push_back(p);
      }
    std::vector<unsigned int> by_area = places;
    std::stable_sort(by_area.begin(), by_area.end(),
                     [&](const auto a, const auto b) { return areas[a] > areas[b]; });

    std::vector<unsigned int> new_place(surface.parts.size());
    std::iota(new_place.begin(), new_place.end(), 0);
    for (unsigned int i = 0, count = 1; i < places.size(); ++i)
      {
        while (has_part(surface, fmt::format("cap_{}", count)))
          ++count;
        new_place[by_area[i]] = places[i];
        surface.parts[places[i]] = {fmt::format("cap_{}", count),
                                    last_number < 0 ? -1 : ++last_number, true};
      }
    for (unsigned int &part : surface.part_of)
      part = new_place[part];
  }

  bool
  has_all_wanted(Surface surface, const std::vector<std::string> &wanted)
  {
    name_new_caps(surface);
    keep_wanted_numbers(surface, wanted);
    return !wanted.empty() &&
           std::all_of(wanted.begin(), wanted.end(),
                       [&](const std::string &item) { return has_part(surface, item); });
  }

  void
  keep_wanted_numbers(Surface &surface, const std::vector<std::string> &wanted)
  {
    std::vector<std::string> by_number;
    std::copy_if(wanted.begin(), wanted.end(), std::back_inserter(by_number),
                 [&](const std::string &item) { return !has_part(surface, item); });
    for (Surface::Part &part : surface.parts)
      if (part.number >= 0 && is_wanted(std::to_string(part.number), by_number))
        part.name = std::to_string(part.number);
  }

} // namespace hb_ns
