#pragma once

#include <hb_ns/mesh/mesh.h>

/// @file What a SimVascular project says of its meshes in Models/ and Meshes/.
namespace hb_ns
{
  struct ModelFace
  {
    /// Its ModelFaceID.
    int number;
    std::string name;
    bool is_wall;
  };

  /// Those of a .mdl file.
  std::vector<ModelFace>
  read_model_faces(const std::string &model_file);

  /// Gives numbered faces the names that a .mdl file has for them.
  void
  name_faces(const std::string &model_file, std::vector<Face> &faces);

  /// The .mdl file from which Meshes/x.vtu was made; empty if there is none.
  std::string
  model_of_mesh(const std::string &volume_file);
} // namespace hb_ns
