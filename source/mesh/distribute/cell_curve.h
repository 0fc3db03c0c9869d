#pragma once

#include <hb_ns/mesh/mesh.h>

#include <cstdint>

namespace hb_ns
{
  /**
   * The cells in the order in which p4est's space-filling curve passes their centroids.
   * Mesh files list cells at random; in this order, work on them stays in the cache.
   */
  struct CellCurve
  {
    /// The curve runs through a cube of 2 to this power points on a side.
    static constexpr unsigned int n_levels = 19;

    explicit CellCurve(const Mesh &mesh);

    /// How far along the curve a point of the cube lies.
    static std::uint64_t
    place_of(const std::array<std::uint64_t, 3> &coordinates);

    std::vector<unsigned int> cells;
    /// Of those cells, so ascending.
    std::vector<std::uint64_t> places;
  };
} // namespace hb_ns
