#pragma once

#include "cell_curve.h"

#include <hb_ns/base/mpi.h>

namespace hb_ns
{
  enum class Partitioner
  {
    p4est,
    metis
  };

  /// The rank that is to own each cell of the curve. Only the first rank has the mesh and
  /// the result.
  std::vector<unsigned int>
  partition(const Mesh &mesh,
            const CellCurve &curve,
            Partitioner partitioner,
            MPI_Comm communicator);
} // namespace hb_ns
