#pragma once

#include "base/large_array.h"
#include "cell_loop.h"

namespace hb_ns
{
  inline std::size_t
  last_slot(const CellLanes<float> &lanes)
  {
    return lanes.slot;
  }

  inline std::size_t
  last_slot(const PairOfLanes<CellLanes<float>> &lanes)
  {
    return lanes.second.slot;
  }

  /// Asks for the next two slots of an array. The processor would wait until a batch
  /// needs them, and then for each line in turn.
  template <typename Value>
  void
  prefetch_slots(const std::vector<Value> &array,
                 const std::size_t width,
                 const std::size_t slot)
  {
    if ((slot + 3) * width > array.size())
      return;
    const char *const first = reinterpret_cast<const char *>(&array[(slot + 1) * width]);
    for (std::size_t byte = 0; byte < 2 * width * sizeof(Value); byte += 64)
      __builtin_prefetch(first + byte);
  }

  /**
   * cell_loop() for a single instant, from edges that are stored in packs. A march has no
   * other instants to share the work of gathering them, which would cost it a quarter
   * more.
   */
  class StoredCells
  {
  public:
    static constexpr unsigned int n_lanes = Pack<float>::n_lanes;

    explicit StoredCells(const DistributedMesh &mesh)
    {
      // An even number, for AVX-512.
      resize_large(batches, (mesh.cells.size() + 2 * n_lanes - 1) / (2 * n_lanes) * 2);
      resize_large(shapes, batches.size() * shape_width);
      for (std::size_t i = 0; i < batches.size() * n_lanes; ++i)
        {
          const unsigned int lane = i % n_lanes;
          const Tetrahedron &cell = batches[i / n_lanes][lane] =
            mesh.cells[std::min(i, mesh.cells.size() - 1)];
          Pack<float> *const shape = &shapes[i / n_lanes * shape_width];
          for (unsigned int edge = 0; edge < 3; ++edge)
            for (unsigned int d = 0; d < 3; ++d)
              shape[3 * edge + d].lanes[lane] =
                mesh.vertices[cell[edge + 1]][d] - mesh.vertices[cell[0]][d];
          shape[shape_width - 1].lanes[lane] = i < mesh.cells.size() ? 1 : 0;
        }
    }

    template <typename Body>
    void
    loop(const Body &body) const
    {
      const auto visit = [&](const auto &lanes) {
        const auto at = [&](const unsigned int i) {
          return read_slot(lanes, shapes, {shape_width, i});
        };
        using Floats = decltype(at(0));
        prefetch_slots(shapes, shape_width, last_slot(lanes));
        prefetch_slots(batches, 1, last_slot(lanes));
        CellGeometry<Floats> cell = cell_geometry(Matrix3<Floats>{
          {Vector3<Floats>{{at(0), at(1), at(2)}}, Vector3<Floats>{{at(3), at(4), at(5)}},
           Vector3<Floats>{{at(6), at(7), at(8)}}}});
        cell.volume = cell.volume * at(shape_width - 1);
        body(cell, lanes);
      };
      using Lanes = CellLanes<float>;
      vectorized(
        [&] {
          for (std::size_t slot = 0; slot < batches.size(); ++slot)
            visit(Lanes{batches[slot], slot});
        },
        [&] {
          for (std::size_t slot = 0; slot < batches.size(); slot += 2)
            visit(
              PairOfLanes<Lanes>{{batches[slot], slot}, {batches[slot + 1], slot + 1}});
        });
    }

    /// By slot. Spare lanes repeat the last cell.
    std::vector<std::array<Tetrahedron, n_lanes>> batches;

  private:
    static constexpr unsigned int shape_width = 10;

    /// By slot: three edges, then 1 for a cell and 0 for a spare lane.
    std::vector<Pack<float>> shapes;
  };
} // namespace hb_ns
