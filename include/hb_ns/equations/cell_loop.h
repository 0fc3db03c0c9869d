#pragma once

#include <hb_ns/base/vectorized.h>
#include <hb_ns/equations/cell_integral.h>
#include <hb_ns/equations/packed_fields.h>

#include <algorithm>

/**
 * @file
 * The tuned loop over cells. Its lanes are the instants of one cell; with a single
 * instant they are several cells. The body is the same for both.
 */
namespace hb_ns
{
  /// Field `field` of a corner, in the order of PackedFields.
  template <typename Values>
  auto &
  field_of(Values &values, const unsigned int corner, const unsigned int field)
  {
    if (field < 3)
      return values.velocity[corner][field];
    return field == 3 ? values.pressure[corner] : values.acceleration[corner][field - 4];
  }

  /// One pack of the instants of one cell.
  template <typename Scalar>
  struct InstantLanes
  {
    static constexpr unsigned int n_fields = PackedFields<Scalar>::n_fields;

    const Tetrahedron &vertices;
    unsigned int pack;
    /// Counts the calls of the body, to index what it keeps for each.
    std::size_t slot;

    CellValues<Pack<Scalar>>
    read(const PackedFields<Scalar> &fields) const
    {
      CellValues<Pack<Scalar>> values;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int field = 0; field < n_fields; ++field)
          field_of(values, a, field) = fields.at(vertices[a])[pack * n_fields + field];
      return values;
    }

    void
    add(const CellValues<Pack<Scalar>> &rows, PackedFields<Scalar> &fields) const
    {
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          Pack<Scalar> *const sums = fields.at(vertices[a]) + pack * n_fields;
          for (unsigned int field = 0; field < n_fields; ++field)
            sums[field] += field_of(rows, a, field);
        }
    }
  };

  /// The only instant of as many cells as there are lanes.
  template <typename Scalar>
  struct CellLanes
  {
    static constexpr unsigned int n_fields = PackedFields<Scalar>::n_fields;
    static constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;

    const std::array<Tetrahedron, n_lanes> &cells;
    std::size_t slot;

    CellValues<Pack<Scalar>>
    read(const PackedFields<Scalar> &fields) const
    {
      CellValues<Pack<Scalar>> values;
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          std::array<Pack<Scalar>, 8> table;
          for (unsigned int part = 0; part < 8 / n_lanes; ++part)
            {
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                table[part * n_lanes + lane] = fields.at(cells[lane][a])[part];
              transpose(&table[part * n_lanes]);
            }
          for (unsigned int field = 0; field < n_fields; ++field)
            field_of(values, a, field) = table[field];
        }
      return values;
    }

    void
    add(const CellValues<Pack<Scalar>> &rows, PackedFields<Scalar> &fields) const
    {
#pragma GCC unroll 4
      for (unsigned int a = 0; a < 4; ++a)
        {
          std::array<Pack<Scalar>, 8> table;
          for (unsigned int field = 0; field < n_fields; ++field)
            table[field] = field_of(rows, a, field);
          table[n_fields] = Pack<Scalar>{};
          for (unsigned int part = 0; part < 8 / n_lanes; ++part)
            {
              transpose(&table[part * n_lanes]);
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                fields.at(cells[lane][a])[part] += table[part * n_lanes + lane];
            }
        }
    }
  };

  /// A cell in each lane. Computing their geometry is as fast as fetching a stored one.
  template <typename Scalar>
  struct CellBatch
  {
    static constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;

    /// The cells from `first` on.
    CellBatch(const DistributedMesh &mesh, const std::size_t first)
      : n_cells(std::min<std::size_t>(n_lanes, mesh.cells.size() - first))
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        cells[lane] = mesh.cells[first + std::min(lane, n_cells - 1)];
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
      const auto lane_of = [lane](const Vector3<Pack<Scalar>> &vector) {
        return Vector3<Scalar>{{vector[0][lane], vector[1][lane], vector[2][lane]}};
      };
      const auto &[gradients, volume, metric] = geometry;
      return {{lane_of(gradients[0]), lane_of(gradients[1]), lane_of(gradients[2]),
               lane_of(gradients[3])},
              volume[lane],
              {{{lane_of(metric.tensor[0]), lane_of(metric.tensor[1]),
                 lane_of(metric.tensor[2])}},
               metric.norm_squared[lane]}};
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

  /// Calls `body(geometry, lanes)` until all cells and instants of `layout` are covered.
  template <typename Scalar, typename Body>
  void
  cell_loop(const DistributedMesh &mesh,
            const PackedFields<Scalar> &layout,
            const Body &body)
  {
    constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;
    const unsigned int n_packs = layout.n_packs();
    if (n_packs == 0)
      vectorized<InstructionSet::avx512>([&] {
        for (std::size_t first = 0; first < mesh.cells.size(); first += n_lanes)
          {
            const CellBatch<Scalar> batch(mesh, first);
            body(batch.geometry, CellLanes<Scalar>{batch.cells, first / n_lanes});
          }
      });
    else
      vectorized<InstructionSet::avx512>([&] {
        for (std::size_t first = 0; first < mesh.cells.size(); first += n_lanes)
          {
            const CellBatch<Scalar> batch(mesh, first);
            for (unsigned int lane = 0; lane < batch.n_cells; ++lane)
              {
                const CellGeometry<Scalar> geometry = batch.geometry_of(lane);
                for (unsigned int pack = 0; pack < n_packs; ++pack)
                  body(geometry, InstantLanes<Scalar>{batch.cells[lane], pack,
                                                      (first + lane) * n_packs + pack});
              }
          }
      });
  }
} // namespace hb_ns
