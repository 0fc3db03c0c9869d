#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>

#include <string>

namespace hb_ns::tests
{
  /// The mesh, in cgs, of a Mesh subsection, which this declares.
  Mesh
  load_mesh(Section &section,
            Log &log,
            const std::vector<std::string> &wanted_faces = {});

  /// That of one with these `set` lines.
  Mesh
  mesh_from(const std::string &settings, Log &log);

  Mesh
  mesh_from(const std::string &settings);

  /// Along z from 0, with the faces inlet, outlet and wall.
  Mesh
  pipe_mesh(double radius = 0.5, double length = 2, double cell_size = 0.2);

  /// A vessel of radius 0.5 along z that forks, with inlet, outlet_1, outlet_2 and wall.
  Mesh
  bifurcation_mesh(double cell_size = 0.2);

  const Face &
  face_named(const Mesh &mesh, const std::string &name);

  double
  total_volume(const Mesh &mesh);

  /// These writers take a mesh as it is, checked or not, and keep every digit.
  void
  write_mesh_complete(const Mesh &mesh, const std::string &folder);

  /// The triangles of all faces as one .vtp file, with ModelFaceID counted from `first`.
  void
  write_surface(const Mesh &mesh, const std::string &file, int first = 1);

  /// Format 2.2, ASCII.
  void
  write_msh(const Mesh &mesh, const std::string &file);
} // namespace hb_ns::tests
