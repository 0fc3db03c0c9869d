#include "remesh.h"

#include "base/graph.h"
#include "base/parallel/side_by_side.h"
#include "mesh/geometry.h"
#include "remesher.h"

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// With fewer cells, the seam would take as long as the halves.
    constexpr double fewest_cells_to_halve = 5000;
    /// Cells at the cut wait for the seam, and much smaller ones beside them would be
    /// spoilt. Beyond this, the sizes are reached in stages.
    constexpr double most_growth = 30;
    /// In edges from the cut. Beyond, the halves have their sizes.
    constexpr unsigned int seam_width = 4;

    void
    remesh_piece(MeshPiece &piece,
                 const BoundaryShape &shape,
                 const SizeField &sizes,
                 const Walls walls)
    {
      // Each sweep can halve the edges, so few meshes need half as many.
      constexpr unsigned int most_sweeps = 16, n_last_sweeps = 3;
      // Some splits and collapses undo each other for ever.
      constexpr double settled_share = 0.004, restless_share = 0.04, least_fall = 0.85;

      Remesher remesher(piece, shape, sizes, walls);
      double share_before = 1;
      for (unsigned int sweep = 0; sweep < most_sweeps; ++sweep)
        {
          remesher.update_sizes();
          unsigned int n_changes = remesher.split_long_edges();
          remesher.update_sizes();
          n_changes += remesher.collapse_short_edges();
          remesher.swap_edges();
          remesher.move_vertices();

          const double share = 1. * n_changes / remesher.mesh.cells.size();
          if (!(share > settled_share) ||
              (share < restless_share && share > least_fall * share_before))
            break;
          share_before = share;
        }
      for (unsigned int sweep = 0; sweep < n_last_sweeps; ++sweep)
        {
          remesher.mend_slivers();
          remesher.swap_edges();
          remesher.move_vertices();
        }
      piece.mesh = remesher.mesh.as_mesh();
    }

    /// By vertex: the cells that there are around it, and that there will be.
    struct CellCounts
    {
      CellCounts(const Mesh &mesh, const SizeField &sizes)
        : present(mesh.vertices.size())
        , foreseen(present.size())
      {
        const double unit_cell = std::sqrt(2.) / 12;
        for (const Tetrahedron &cell : mesh.cells)
          for (const unsigned int vertex : cell)
            {
              present[vertex] += 0.25;
              foreseen[vertex] += 0.25 * mesh.volume(cell) / unit_cell;
            }
        for (std::size_t v = 0; v < present.size(); ++v)
          if (present[v] > 0)
            foreseen[v] = std::max(
              present[v], foreseen[v] * std::sqrt(sizes(mesh.vertices[v]).determinant()));
      }

      double
      total() const
      {
        return std::accumulate(foreseen.begin(), foreseen.end(), 0.);
      }

      /// Into how many a cell is cut, where the typical new cell comes from.
      double
      growth() const
      {
        double sum = 0;
        for (std::size_t v = 0; v < present.size(); ++v)
          if (present[v] > 0)
            sum += foreseen[v] * foreseen[v] / present[v];
        return sum / total();
      }

      std::vector<double> present, foreseen;
    };

    /// The first vertices of the banded order, up to half of the work. In a vessel they
    /// end at a section.
    std::vector<bool>
    first_half(const Mesh &mesh, const std::vector<double> &work)
    {
      const std::vector<unsigned int> numbers =
        banded_numbering(graph_of(mesh.cells, work.size()));
      std::vector<double> sums(work.size());
      for (std::size_t v = 0; v < work.size(); ++v)
        sums[numbers[v]] = work[v];
      std::partial_sum(sums.begin(), sums.end(), sums.begin());
      std::vector<bool> is_first(work.size());
      for (std::size_t v = 0; v < work.size(); ++v)
        is_first[v] = sums[numbers[v]] < sums.back() / 2;
      return is_first;
    }

    /// Adds the vertices that share a cell with these.
    std::vector<bool>
    widened(const Mesh &mesh, std::vector<bool> is_inside)
    {
      is_inside.resize(mesh.vertices.size());
      std::vector<bool> wider = is_inside;
      for (const Tetrahedron &cell : mesh.cells)
        if (std::any_of(cell.begin(), cell.end(),
                        [&](const unsigned int v) { return is_inside[v]; }))
          for (const unsigned int vertex : cell)
            wider[vertex] = true;
      return wider;
    }
  } // namespace

  Mesh
  remesh(Mesh mesh, const BoundaryShape &shape, const SizeField &sizes, const Walls walls)
  {
    CellCounts counts(mesh, sizes);
    const bool is_halved = counts.total() > fewest_cells_to_halve;
    if (is_halved && counts.growth() > most_growth)
      {
        mesh = remesh(
          std::move(mesh), shape, [&](const Point &point) { return 0.25 * sizes(point); },
          walls);
        counts = {mesh, sizes};
      }

    std::vector<bool> is_left(mesh.vertices.size(), true);
    if (is_halved)
      {
        const std::vector<bool> is_first = first_half(mesh, counts.foreseen);
        std::vector<bool> is_second = widened(mesh, is_first);
        is_second.flip();
        for (std::size_t v = 0; v < is_left.size(); ++v)
          is_left[v] = !is_first[v] && !is_second[v];

        // Always two, so that the mesh does not depend on the machine.
        MeshPiece first(mesh, is_first), second(mesh, is_second);
        side_by_side([&] { remesh_piece(first, shape, sizes, walls); },
                     [&] { remesh_piece(second, shape, sizes, walls); });
        first.put_back(mesh);
        second.put_back(mesh);
        for (unsigned int ring = 0; ring < seam_width; ++ring)
          is_left = widened(mesh, std::move(is_left));
      }

    MeshPiece rest(mesh, is_left);
    remesh_piece(rest, shape, sizes, walls);
    rest.put_back(mesh);

    return mesh;
  }
} // namespace hb_ns
