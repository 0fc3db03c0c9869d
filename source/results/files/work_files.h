#pragma once

#include "mesh/distribute/distributed_mesh.h"
#include "mesh_origin.h"
#include "transport/transport.h"

#include <optional>

/// @file What an unfinished run keeps beside its checkpoint. It only saves time, so a
/// file that does not fit is passed over.

namespace hb_ns
{
  struct SavedMesh
  {
    Mesh mesh;
    std::vector<std::string> warnings;
    MeshOrigin origin;
  };

  /// On one rank. `key` tells the input that gave the mesh.
  void
  save_mesh(const std::string &file,
            const std::string &key,
            const Mesh &mesh,
            const std::vector<std::string> &warnings,
            const MeshOrigin &origin);

  /// Nothing unless the file is whole and has that key.
  std::optional<SavedMesh>
  saved_mesh(const std::string &file, const std::string &key);

  /// On all ranks, of which only the first has `mesh`.
  void
  save_scalars(const std::string &file,
               const ScalarFields &scalars,
               const Mesh &mesh,
               const DistributedMesh &distributed);

  /// None unless the file is whole and of this mesh.
  ScalarFields
  saved_scalars(const std::string &file,
                const Mesh &mesh,
                const DistributedMesh &distributed);
} // namespace hb_ns
