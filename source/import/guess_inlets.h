#pragma once

#include <hb_ns/mesh/mesh.h>

#include <set>

namespace hb_ns
{
  /// Outlets that take the flow of some inlets.
  struct Territory
  {
    std::set<std::string> inlets, outlets;
  };

  /**
   * The inlets are the `caps` whose names say so. Or else one ends the widest vessel, and
   * one each further tree which only a bottleneck joins to it, as in the circle of
   * Willis.
   */
  std::vector<Territory>
  guess_inlets(const Mesh &mesh, const std::set<std::string> &caps);
} // namespace hb_ns
