#pragma once

#include <hb_ns/base/mpi.h>
#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /**
   * Solves a case on finer and finer meshes, up to Mesh/Target error or Maximum cells.
   * Each converged result replaces the one before. Returns whether the solves converged
   * and gave an estimate.
   */
  bool
  refine_mesh(Section parameters, MPI_Comm communicator);
} // namespace hb_ns
