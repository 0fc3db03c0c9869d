#pragma once

#include "base/parallel/halo.h"
#include "mesh_part.h"

#include <memory>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace hb_ns
{
  using Triangulation = dealii::Triangulation<3, 3>;

  /// The parallel::fullydistributed::Triangulation of all ranks' parts, with their vertex
  /// numbers.
  std::shared_ptr<const Triangulation>
  create_triangulation(const MeshPart &part, MPI_Comm communicator);

  /// Who owns each vertex, and under which number, according to a scalar DoFHandler.
  std::vector<Halo::Address>
  vertex_addresses(const Triangulation &triangulation);
} // namespace hb_ns
