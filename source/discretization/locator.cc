#include "locator.h"

#include <hb_ns/base/exceptions.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/numerics/rtree.h>
#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace hb_ns
{
  struct Locator::Tree
  {
    using Leaf = std::pair<dealii::BoundingBox<3>, unsigned int>;

    /// Building the tree takes as long as this many scans of all cells.
    static constexpr unsigned int n_scans_at_first = 16;

    void
    build(const Mesh &mesh)
    {
      std::vector<Leaf> leaves;
      leaves.reserve(mesh.cells.size());
      for (const Tetrahedron &cell : mesh.cells)
        {
          const auto [a, b, c, d] = mesh.corners(cell);
          std::pair<dealii::Point<3>, dealii::Point<3>> ends;
          for (unsigned int i = 0; i < 3; ++i)
            {
              // The points within reach fill the cell, enlarged about its centre.
              const double centre = (a[i] + b[i] + c[i] + d[i]) / 4;
              const auto [low, high] = std::minmax({a[i], b[i], c[i], d[i]});
              ends.first[i] = centre + (1 + 4 * reach) * (low - centre);
              ends.second[i] = centre + (1 + 4 * reach) * (high - centre);
            }
          leaves.emplace_back(ends, leaves.size());
        }
      boxes = dealii::pack_rtree(leaves);
    }

    std::atomic<std::size_t> n_searches{0};
    std::once_flag is_built;
    dealii::RTree<Leaf> boxes;
  };

  Locator::Locator(const Mesh &mesh)
    : mesh(mesh)
    , tree(std::make_unique<Tree>())
  {
  }

  Locator::~Locator() = default;

  std::optional<MeshPoint>
  Locator::find(const Point &point) const
  {
    if (tree->n_searches++ < Tree::n_scans_at_first)
      return locate(point, mesh, mesh.cells);
    std::call_once(tree->is_built, [&] { tree->build(mesh); });

    std::vector<Tree::Leaf> leaves;
    tree->boxes.query(
      boost::geometry::index::intersects(dealii::Point<3>(point[0], point[1], point[2])),
      std::back_inserter(leaves));
    std::vector<Tetrahedron> cells;
    cells.reserve(leaves.size());
    for (const Tree::Leaf &leaf : leaves)
      cells.push_back(mesh.cells[leaf.second]);
    return locate(point, mesh, cells);
  }

  MeshPoint
  Locator::require(const Point &point) const
  {
    if (const std::optional<MeshPoint> place = find(point))
      return *place;
    throw InputError(fmt::format("{}: the point {}, {}, {} lies outside. Give one in the "
                                 "fluid, in the case's units.",
                                 mesh.source, point[0], point[1], point[2]));
  }

  std::array<double, 4>
  flow_at(const PeriodicField &flow, const MeshPoint &place, const double time)
  {
    AssertDimension(flow.n_components, 4);
    std::array<double, 4> values{};
    std::vector<Complex> series(flow.n_harmonics);
    for (unsigned int component = 0; component < 4; ++component)
      {
        std::fill(series.begin(), series.end(), 0.);
        for (unsigned int i = 0; i < 4; ++i)
          for (unsigned int k = 0; k < flow.n_harmonics; ++k)
            series[k] += place.weights[i] * flow(place.corners[i], component, k);
        values[component] = fourier_sum(series, 2 * pi * time / flow.period);
      }
    return values;
  }
} // namespace hb_ns
