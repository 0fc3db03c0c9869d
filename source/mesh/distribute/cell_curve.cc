#include "cell_curve.h"

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>

namespace hb_ns
{
  std::uint64_t
  CellCurve::place_of(const std::array<std::uint64_t, 3> &coordinates)
  {
    // Interleaves the bits of the coordinates: each step pulls groups of them apart.
    std::uint64_t place = 0;
    for (unsigned int d = 0; d < 3; ++d)
      {
        std::uint64_t bits = coordinates[d];
        bits = (bits | bits << 32) & 0x001f00000000ffff;
        bits = (bits | bits << 16) & 0x001f0000ff0000ff;
        bits = (bits | bits << 8) & 0x100f00f00f00f00f;
        bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
        bits = (bits | bits << 2) & 0x1249249249249249;
        place |= bits << d;
      }
    return place;
  }

  CellCurve::CellCurve(const Mesh &mesh)
  {
    if (mesh.vertices.empty())
      return;
    Point lowest = mesh.vertices[0];
    for (const Point &vertex : mesh.vertices)
      for (unsigned int d = 0; d < 3; ++d)
        lowest[d] = std::min(lowest[d], vertex[d]);
    double extent = 0;
    for (const Point &vertex : mesh.vertices)
      for (unsigned int d = 0; d < 3; ++d)
        extent = std::max(extent, vertex[d] - lowest[d]);
    const double scale = ((1 << n_levels) - 1) / extent;

    std::vector<std::pair<std::uint64_t, unsigned int>> entries(mesh.cells.size());
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      {
        Point centroid{};
        for (const unsigned int vertex : mesh.cells[cell])
          centroid += (scale / 4) * (mesh.vertices[vertex] - lowest);
        const auto coordinate = [&](const unsigned int d) {
          return static_cast<std::uint64_t>(centroid[d]);
        };
        entries[cell] = {place_of({coordinate(0), coordinate(1), coordinate(2)}), cell};
      }
    boost::sort::spreadsort::integer_sort(
      entries.begin(), entries.end(),
      [](const auto &entry, const unsigned int shift) { return entry.first >> shift; });
    places.reserve(entries.size());
    cells.reserve(entries.size());
    for (const auto &[place, cell] : entries)
      {
        places.push_back(place);
        cells.push_back(cell);
      }
  }
} // namespace hb_ns
