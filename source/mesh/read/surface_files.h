#pragma once

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  std::vector<std::string>
  surface_endings();

  /// Whether it is of a kind that holds only a surface.
  bool
  is_surface_file(const std::string &file);

  /// Triangles as they come, in faces by the file's names or numbers. Those with
  /// neither are the wall.
  Mesh
  read_surface_file(const std::string &file);

  /// From a file for each face, or from the only one.
  Mesh
  read_surface_files(const std::vector<std::string> &files, const std::string &folder);
} // namespace hb_ns
