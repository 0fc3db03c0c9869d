#include "partition.h"

#include "base/parallel/interruption.h"

#include <metis.h>
#include <p8est_algorithms.h>
#include <p8est_extended.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>

namespace hb_ns
{
  namespace
  {
    /// From p4est 2.3 on, its coordinates are finer than the curve's.
    constexpr int extra_levels = P8EST_MAXLEVEL - int{CellCurve::n_levels};
    static_assert(extra_levels >= 0);

    std::uint64_t
    first_place(const p8est_quadrant_t &octant)
    {
      return CellCurve::place_of({static_cast<std::uint64_t>(octant.x >> extra_levels),
                                  static_cast<std::uint64_t>(octant.y >> extra_levels),
                                  static_cast<std::uint64_t>(octant.z >> extra_levels)});
    }

    struct Centroids
    {
      const std::vector<std::uint64_t> &places;
      int most_per_octant;
    };

    int
    count_centroids(p8est_t *forest, p4est_topidx_t /*tree*/, p8est_quadrant_t *octant)
    {
      const auto &places = static_cast<const Centroids *>(forest->user_pointer)->places;
      const std::uint64_t first = first_place(*octant);
      const std::uint64_t length = std::uint64_t{1}
                                   << 3 * (CellCurve::n_levels - octant->level);
      return std::lower_bound(places.begin(), places.end(), first + length) -
             std::lower_bound(places.begin(), places.end(), first);
    }

    int
    is_crowded(p8est_t *forest, const p4est_topidx_t tree, p8est_quadrant_t *octant)
    {
      const int limit =
        static_cast<const Centroids *>(forest->user_pointer)->most_per_octant;
      const bool can_split = octant->level + 1 < int{CellCurve::n_levels};
      return can_split && count_centroids(forest, tree, octant) > limit ? 1 : 0;
    }

    /// p4est knows no tetrahedra, so it shares out an octree over their centroids.
    std::vector<unsigned int>
    partition_with_p4est(const CellCurve &curve, MPI_Comm communicator)
    {
      const unsigned int n_ranks = mpi::size(communicator);
      const std::vector<std::uint64_t> &places = curve.places;
      // Octants of this size balance the ranks to half a per cent.
      Centroids centroids{places, std::max<int>(1, places.size() / n_ranks / 200)};

      sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
      p8est_connectivity_t *const cube = p8est_connectivity_new_unitcube();
      p8est_t *const forest = p8est_new(communicator, cube, 0, nullptr, &centroids);
      std::vector<p4est_locidx_t> all_on_root(n_ranks);
      all_on_root[0] = 1;
      p8est_partition_given(forest, all_on_root.data());
      p8est_refine(forest, /* recursively */ 1, is_crowded, nullptr);
      p8est_partition(forest, /* keep siblings together */ 0, count_centroids);

      std::vector<std::uint64_t> rank_starts;
      for (unsigned int rank = 1; rank < n_ranks; ++rank)
        if (const p8est_quadrant_t &first = forest->global_first_position[rank];
            first.p.which_tree == 0)
          rank_starts.push_back(first_place(first));
      p8est_destroy(forest);
      p8est_connectivity_destroy(cube);

      std::vector<unsigned int> owners(places.size());
      for (std::size_t cell = 0; cell < places.size(); ++cell)
        owners[cell] =
          std::upper_bound(rank_starts.begin(), rank_starts.end(), places[cell]) -
          rank_starts.begin();
      return owners;
    }

    std::vector<unsigned int>
    partition_with_metis(const Mesh &mesh, const CellCurve &curve, idx_t n_ranks)
    {
      if (mesh.cells.empty())
        return {};
      std::vector<idx_t> starts{0};
      std::vector<idx_t> vertices;
      for (const unsigned int cell : curve.cells)
        {
          vertices.insert(vertices.end(), mesh.cells[cell].begin(),
                          mesh.cells[cell].end());
          starts.push_back(vertices.size());
        }

      idx_t n_cells = mesh.cells.size();
      idx_t n_vertices = mesh.vertices.size();
      idx_t n_cut_edges = 0;
      std::vector<idx_t> cell_owners(n_cells);
      std::vector<idx_t> vertex_owners(n_vertices);
      if (without_sigterm([&] {
            return METIS_PartMeshNodal(&n_cells, &n_vertices, starts.data(),
                                       vertices.data(), nullptr, nullptr, &n_ranks,
                                       nullptr, nullptr, &n_cut_edges, cell_owners.data(),
                                       vertex_owners.data());
          }) != METIS_OK)
        throw std::runtime_error("METIS could not partition " + mesh.source + ".");
      return {cell_owners.begin(), cell_owners.end()};
    }
  } // namespace

  std::vector<unsigned int>
  partition(const Mesh &mesh,
            const CellCurve &curve,
            const Partitioner partitioner,
            MPI_Comm communicator)
  {
    if (mpi::size(communicator) == 1)
      return std::vector<unsigned int>(mesh.cells.size());
    if (partitioner == Partitioner::p4est)
      return partition_with_p4est(curve, communicator);
    return partition_with_metis(mesh, curve, mpi::size(communicator));
  }
} // namespace hb_ns
