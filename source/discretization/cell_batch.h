#pragma once

#include "element.h"
#include "mesh/distribute/distributed_mesh.h"

#include <algorithm>

namespace hb_ns
{
  /// The geometry whose every number is `operation` of that number in the given ones.
  template <typename Operation, typename... Geometries>
  auto
  transform_geometry(const Operation &operation, const Geometries &...cells)
  {
    using Real = decltype(operation(cells.volume...));
    CellGeometry<Real> result;
    result.volume = operation(cells.volume...);
    result.metric.norm_squared = operation(cells.metric.norm_squared...);
#pragma GCC unroll 3
    for (unsigned int d = 0; d < 3; ++d)
      {
        for (unsigned int a = 0; a < 4; ++a)
          result.gradients[a][d] = operation(cells.gradients[a][d]...);
        for (unsigned int i = 0; i < 3; ++i)
          result.metric.tensor[i][d] = operation(cells.metric.tensor[i][d]...);
      }
    return result;
  }

  /**
   * A cell in each lane. Computing their geometry is as fast as fetching a stored one.
   * Spare lanes repeat the last cell, with no volume.
   */
  template <typename Scalar>
  struct CellBatch
  {
    static constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;

    /// The cells from `first` on, which may lie beyond the last.
    CellBatch(const DistributedMesh &mesh, const std::size_t first)
      : n_cells(std::min(first + n_lanes, mesh.cells.size()) -
                std::min(first, mesh.cells.size()))
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        cells[lane] = mesh.cells[std::min(first + lane, mesh.cells.size() - 1)];
      measure(mesh);
    }

    /// The first few of these cells.
    CellBatch(const DistributedMesh &mesh, const Graph::Row numbers)
      : n_cells(std::min(n_lanes, numbers.size()))
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        cells[lane] = mesh.cells[numbers.first[std::min(lane, n_cells - 1)]];
      measure(mesh);
    }

    CellGeometry<Scalar>
    geometry_of(const unsigned int lane) const
    {
      return transform_geometry(
        [lane](const Pack<Scalar> &number) { return number[lane]; }, geometry);
    }

    /// The cell in `lane` fills the lower half of the lanes, and the next one the upper.
    CellGeometry<WidePack<Scalar>>
    geometry_of_pair(const unsigned int lane) const
    {
      return transform_geometry(
        [lane](const Pack<Scalar> &number) {
          return join(Pack<Scalar>::all(number[lane]),
                      Pack<Scalar>::all(number[lane + 1]));
        },
        geometry);
    }

    unsigned int n_cells;
    std::array<Tetrahedron, n_lanes> cells;
    CellGeometry<Pack<Scalar>> geometry;

  private:
    void
    measure(const DistributedMesh &mesh)
    {
      Matrix3<Pack<Scalar>> edges{};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        for (unsigned int edge = 0; edge < 3; ++edge)
          for (unsigned int d = 0; d < 3; ++d)
            edges[edge][d].lanes[lane] =
              mesh.vertices[cells[lane][edge + 1]][d] - mesh.vertices[cells[lane][0]][d];
      geometry = cell_geometry(edges);
      for (unsigned int lane = n_cells; lane < n_lanes; ++lane)
        geometry.volume.lanes[lane] = 0;
    }
  };
} // namespace hb_ns
