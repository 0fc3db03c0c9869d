#pragma once

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// What a mesh reader needs of one .vtu or .vtp file.
  struct VtkFile
  {
    struct Polygon
    {
      /// Three corners, or six points for the side of a quadratic cell.
      std::vector<unsigned int> points;
      /// ModelFaceID, CellEntityIds or the like; -1 if the file has no such array.
      int label;
    };

    std::vector<Point> points;
    /// Only the corners, if the cells are quadratic.
    std::vector<Tetrahedron> tetrahedra;
    bool is_quadratic = false;
    std::vector<Polygon> polygons;
  };

  VtkFile
  read_vtk_file(const std::string &file);

  /// The faces of `mesh`, from the triangles in its own file or from the files beside it.
  std::vector<Face>
  read_faces(const VtkFile &volume, const Mesh &mesh, const std::string &face_folder);
} // namespace hb_ns
