#pragma once

#include <hb_ns/mesh/mesh.h>

#include <set>

namespace hb_ns
{
  /**
   * The `caps` whose names say so. Or else the end of the widest vessel, and that of each
   * further tree which only a bottleneck joins to it, as in the circle of Willis.
   */
  std::set<std::string>
  guess_inlets(const Mesh &mesh, const std::set<std::string> &caps);
} // namespace hb_ns
