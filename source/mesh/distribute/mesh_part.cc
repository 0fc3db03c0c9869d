#include "mesh_part.h"

#include <boost/container/small_vector.hpp>
#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <limits>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    constexpr unsigned int not_in_part = std::numeric_limits<unsigned int>::max();

    class MeshCutter
    {
    public:
      MeshCutter(const Mesh &mesh,
                 const CellCurve &curve,
                 const std::vector<unsigned int> &owners,
                 const unsigned int n_ranks)
        : mesh(mesh)
        , owners(owners)
        , cells_of_rank(n_ranks)
        , local_numbers(mesh.vertices.size(), not_in_part)
      {
        AssertDimension(owners.size(), mesh.cells.size());
        AssertDimension(curve.cells.size(), mesh.cells.size());
        cells.reserve(mesh.cells.size());
        for (const unsigned int cell : curve.cells)
          cells.push_back(mesh.cells[cell]);

        std::vector<boost::container::small_vector<unsigned int, 2>> ranks_at_vertex(
          mesh.vertices.size());
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (const unsigned int vertex : cells[cell])
            if (auto &ranks = ranks_at_vertex[vertex];
                std::find(ranks.begin(), ranks.end(), owners[cell]) == ranks.end())
              ranks.push_back(owners[cell]);

        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (const unsigned int vertex : cells[cell])
            for (const unsigned int rank : ranks_at_vertex[vertex])
              if (auto &list = cells_of_rank[rank]; list.empty() || list.back() != cell)
                list.push_back(cell);

        for (unsigned int face = 0; face < mesh.faces.size(); ++face)
          for (unsigned int i = 0; i < mesh.faces[face].triangles.size(); ++i)
            {
              const Triangle &triangle = mesh.faces[face].triangles[i];
              for (const unsigned int vertex : mesh.cells[mesh.faces[face].cells[i]])
                if (std::find(triangle.begin(), triangle.end(), vertex) == triangle.end())
                  triangles.push_back({triangle, vertex, face});
            }
      }

      MeshPart
      part_of(const unsigned int rank)
      {
        MeshPart part;
        part.cells.reserve(cells_of_rank[rank].size());
        for (const unsigned int cell : cells_of_rank[rank])
          {
            Tetrahedron vertices = cells[cell];
            for (unsigned int &vertex : vertices)
              {
                if (local_numbers[vertex] == not_in_part)
                  {
                    local_numbers[vertex] = part.vertices.size();
                    part.vertices.push_back({mesh.vertices[vertex], vertex});
                  }
                vertex = local_numbers[vertex];
              }
            part.cells.push_back({vertices, cell, owners[cell]});
          }

        for (FaceTriangle triangle : triangles)
          {
            for (unsigned int &vertex : triangle.vertices)
              vertex = local_numbers[vertex];
            triangle.opposite_vertex = local_numbers[triangle.opposite_vertex];
            const auto &[a, b, c] = triangle.vertices;
            if (std::max({a, b, c, triangle.opposite_vertex}) != not_in_part)
              part.triangles.push_back(triangle);
          }

        for (const MeshPart::Vertex &vertex : part.vertices)
          local_numbers[vertex.mesh_number] = not_in_part;
        return part;
      }

    private:
      const Mesh &mesh;
      const std::vector<unsigned int> &owners;
      std::vector<std::vector<unsigned int>> cells_of_rank;
      std::vector<Tetrahedron> cells;
      std::vector<FaceTriangle> triangles;
      std::vector<unsigned int> local_numbers;
    };
  } // namespace

  MeshPart
  send_parts(const Mesh &mesh,
             const CellCurve &curve,
             const std::vector<unsigned int> &owners,
             MPI_Comm communicator)
  {
    if (!mpi::is_root(communicator))
      return {mpi::receive<MeshPart::Vertex>(communicator, 0),
              mpi::receive<MeshPart::Cell>(communicator, 0),
              mpi::receive<FaceTriangle>(communicator, 0)};

    MeshCutter cutter(mesh, curve, owners, mpi::size(communicator));
    for (unsigned int rank = 1; rank < mpi::size(communicator); ++rank)
      {
        const MeshPart part = cutter.part_of(rank);
        mpi::send(communicator, rank, part.vertices);
        mpi::send(communicator, rank, part.cells);
        mpi::send(communicator, rank, part.triangles);
      }
    return cutter.part_of(0);
  }
} // namespace hb_ns
