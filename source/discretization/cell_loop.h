#pragma once

#include "base/simd/vectorized.h"
#include "cell_batch.h"
#include "lanes.h"

/**
 * @file
 * The tuned loop over cells. Its lanes are the instants of one cell; with a single
 * instant they are several cells. AVX-512 takes two such packs at once. The body is the
 * same for all.
 */
namespace hb_ns
{
  namespace internal
  {
    template <typename Scalar, typename Body>
    void
    loop_with_cell_lanes(const DistributedMesh &mesh, const Body &body)
    {
      using Lanes = CellLanes<Scalar>;
      constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;
      const auto one_by_one = [&] {
        for (std::size_t slot = 0; slot * n_lanes < mesh.cells.size(); ++slot)
          {
            const CellBatch<Scalar> batch(mesh, slot * n_lanes);
            body(batch.geometry, Lanes{batch.cells, slot});
          }
      };
      const auto in_pairs = [&] {
        for (std::size_t slot = 0; slot * n_lanes < mesh.cells.size(); slot += 2)
          {
            const CellBatch<Scalar> first(mesh, slot * n_lanes);
            const CellBatch<Scalar> second(mesh, (slot + 1) * n_lanes);
            body(
              transform_geometry([](const auto &a, const auto &b) { return join(a, b); },
                                 first.geometry, second.geometry),
              PairOfLanes<Lanes>{{first.cells, slot}, {second.cells, slot + 1}});
          }
      };
      vectorized(one_by_one, in_pairs);
    }

    template <typename Scalar, typename Body>
    void
    loop_with_instant_lanes(const DistributedMesh &mesh,
                            const unsigned int n_packs,
                            const Body &body)
    {
      using Lanes = InstantLanes<Scalar>;
      constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;
      const auto one_by_one = [&] {
        for (std::size_t first = 0; first < mesh.cells.size(); first += n_lanes)
          {
            const CellBatch<Scalar> batch(mesh, first);
            for (unsigned int i = 0; i < batch.n_cells; ++i)
              {
                const auto geometry = batch.geometry_of(i);
                for (unsigned int pack = 0; pack < n_packs; ++pack)
                  body(geometry,
                       Lanes{batch.cells[i], pack, (first + i) * n_packs + pack});
              }
          }
      };
      const auto in_pairs = [&] {
        for (std::size_t first = 0; first < mesh.cells.size(); first += n_lanes)
          {
            const CellBatch<Scalar> batch(mesh, first);
            for (unsigned int i = 0; i < batch.n_cells; i += 2)
              {
                const auto geometry = batch.geometry_of_pair(i);
                for (unsigned int pack = 0; pack < n_packs; ++pack)
                  {
                    const std::size_t slot = (first + i) * n_packs + pack;
                    body(geometry,
                         PairOfLanes<Lanes>{{batch.cells[i], pack, slot},
                                            {batch.cells[i + 1], pack, slot + n_packs}});
                  }
              }
          }
      };
      vectorized(one_by_one, in_pairs);
    }

  } // namespace internal

  /// Calls `body(geometry, lanes)` until all cells and instants of `layout` are covered.
  template <typename Scalar, typename Body>
  void
  cell_loop(const DistributedMesh &mesh,
            const PackedFields<Scalar> &layout,
            const Body &body)
  {
    if (layout.n_packs() == 0)
      internal::loop_with_cell_lanes<Scalar>(mesh, body);
    else
      internal::loop_with_instant_lanes<Scalar>(mesh, layout.n_packs(), body);
  }

  /// Calls `body(number, vertices, geometry)` for one cell after the other, for loops
  /// that fill a matrix.
  template <typename Body>
  void
  for_each_cell(const DistributedMesh &mesh, const Body &body)
  {
    vectorized([&] {
      for (std::size_t first = 0; first < mesh.cells.size();
           first += Pack<float>::n_lanes)
        {
          const CellBatch<float> batch(mesh, first);
          for (unsigned int lane = 0; lane < batch.n_cells; ++lane)
            body(first + lane, batch.cells[lane], batch.geometry_of(lane));
        }
    });
  }

  /// Enough slots for cell_loop(), with those of a last pair's spare half.
  template <typename Scalar>
  std::size_t
  count_slots(const DistributedMesh &mesh, const PackedFields<Scalar> &layout)
  {
    return layout.n_packs() == 0 ? mesh.cells.size() / Pack<Scalar>::n_lanes + 2
                                 : (mesh.cells.size() + 1) * layout.n_packs();
  }
} // namespace hb_ns
