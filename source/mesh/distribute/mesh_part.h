#pragma once

#include "cell_curve.h"

#include <hb_ns/base/mpi.h>

namespace hb_ns
{
  /// A triangle of a named face, and the fourth vertex of the cell behind it.
  struct FaceTriangle
  {
    Triangle vertices;
    unsigned int opposite_vertex;
    unsigned int face;
  };

  /// What one rank is sent: its own cells and all that share a vertex with them.
  struct MeshPart
  {
    struct Vertex
    {
      Point point;
      unsigned int mesh_number;
    };

    struct Cell
    {
      Tetrahedron vertices;
      /// Its place in the CellCurve.
      unsigned int id;
      unsigned int owner;
    };

    std::vector<Vertex> vertices;
    std::vector<Cell> cells;
    std::vector<FaceTriangle> triangles;
  };

  /// Cuts up the first rank's mesh by the cells' owners, and gives each rank its part.
  MeshPart
  send_parts(const Mesh &mesh,
             const CellCurve &curve,
             const std::vector<unsigned int> &owners,
             MPI_Comm communicator);
} // namespace hb_ns
