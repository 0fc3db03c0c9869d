#pragma once

#include <hb_ns/base/graph.h>
#include <hb_ns/mesh/distribute/partition.h>
#include <hb_ns/mesh/distribute/triangulation.h>

namespace hb_ns
{
  /**
   * This rank's share of a distributed triangulation, with the flat arrays that tuned
   * loops read. It lists every cell that touches an owned vertex, so a loop over `cells`
   * completes all owned rows without sending sums to other ranks.
   */
  class DistributedMesh
  {
  public:
    static constexpr unsigned int no_vertex = -1;

    /// Only the first rank's `mesh` is read.
    DistributedMesh(const Mesh &mesh, Partitioner partitioner, MPI_Comm communicator);

    MPI_Comm
    communicator() const
    {
      return halo.communicator();
    }

    unsigned int
    n_owned() const
    {
      return halo.n_owned();
    }

    /// The owned vertices' numbers in the whole Mesh.
    std::vector<unsigned int>
    owned_numbers() const
    {
      return {mesh_numbers.begin(), mesh_numbers.begin() + n_owned()};
    }

    std::array<Point, 4>
    corners(const Tetrahedron &cell) const
    {
      return {vertices[cell[0]], vertices[cell[1]], vertices[cell[2]], vertices[cell[3]]};
    }

    /// The triangle's outward normal, as long as its area is large.
    Point
    area_vector(const FaceTriangle &triangle) const;

    /// From `width` values per owned vertex to the whole Mesh's on the first rank.
    std::vector<Complex>
    gather(const std::vector<Complex> &owned, unsigned int width) const;

    /// The reverse of gather().
    std::vector<Complex>
    scatter(const std::vector<Complex> &whole, unsigned int width) const;

    /// The triangulation that gave the vertices their owners. It is twenty times as large
    /// as the flat arrays, so it lives only while someone holds it, and is built again on
    /// demand. Collective.
    std::shared_ptr<const Triangulation>
    triangulation() const;

    /// The place in `vertices` of each of the triangulation's, or no_vertex.
    std::vector<unsigned int> triangulation_vertices;

    /// Owned vertices in banded order, then ghosts.
    std::vector<Point> vertices;
    /// Each vertex's number in the whole Mesh.
    std::vector<unsigned int> mesh_numbers;
    Halo halo;
    Graph graph;
    std::vector<Tetrahedron> cells;
    /// Each cell's place in the CellCurve, which is the same on any number of ranks.
    std::vector<unsigned int> cell_numbers;
    /// Those that touch an owned vertex.
    std::vector<FaceTriangle> triangles;
    /// A quarter of the volume of the cells around each owned vertex.
    std::vector<double> vertex_volumes;
    /// The edge of a regular tetrahedron with the mean volume of all cells.
    double mean_cell_size;

  private:
    void
    number_vertices(const std::vector<Halo::Address> &addresses, MPI_Comm communicator);
    void
    list_cells();
    void
    measure_volumes(std::size_t n_cells);

    MeshPart part;
    mutable std::weak_ptr<const Triangulation> held_triangulation;
    /// On the first rank: the mesh numbers of all owned vertices, rank after rank.
    std::vector<unsigned int> gathered_numbers;
    std::vector<int> owned_counts;
    std::vector<int> owned_starts;
  };

  /// For each of the first `n_vertices`, the numbers of the cells that have it.
  Graph
  cells_around_vertices(const std::vector<Tetrahedron> &cells, unsigned int n_vertices);
} // namespace hb_ns
