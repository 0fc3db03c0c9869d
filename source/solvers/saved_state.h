#pragma once

#include <hb_ns/spectral/periodic_field.h>

#include <map>
#include <string>
#include <variant>

namespace hb_ns
{
  /// All that time stepping needs to go on from a step, as named arrays. Each rank has
  /// some part of each, in the order of the ranks.
  using MarchState =
    std::map<std::string, std::variant<std::vector<float>, std::vector<double>>>;

  /// What a solve saves, or starts from. The flow is that at the owned vertices.
  struct SavedState
  {
    /// Empty for a start from nothing.
    PeriodicField flow;
    /// What found the flow; empty if that is not known.
    std::string method = {};
    /// Empty unless time stepping was under way.
    MarchState march = {};
  };
} // namespace hb_ns
