#pragma once

#include <hb_ns/base/parameters.h>
#include <hb_ns/base/vector3.h>

namespace hb_ns
{
  /// An item of a list such as "throat: 0, 0, 2; 0, 0, 3 mm". Its number is its default
  /// name.
  struct NamedPlace
  {
    std::string name;
    std::vector<Point> vectors;
  };

  /// Reads a list whose items hold `n_vectors` triples of lengths, as `example` does.
  std::vector<NamedPlace>
  read_places(const Section &section,
              const std::string &entry,
              unsigned int n_vectors,
              const std::string &example,
              const Units &units);
} // namespace hb_ns
