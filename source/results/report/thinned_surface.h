#pragma once

#include "discretization/patch.h"

#include <nlohmann/json_fwd.hpp>

namespace hb_ns
{
  /// A surface that fits on a page: the vertices in each box of a grid are merged into
  /// the first of them.
  struct ThinnedSurface
  {
    /// It has `n_fields` values at each vertex, and may take that `share` of the page.
    ThinnedSurface(const Patch &whole, std::size_t n_fields, double share = 1);

    /// As view.js takes it. Single precision needs an origin near the surface.
    nlohmann::ordered_json
    as_json(const Patch &whole, const Point &origin) const;

    std::vector<unsigned int> kept;
    std::vector<Triangle> triangles;
  };
} // namespace hb_ns
