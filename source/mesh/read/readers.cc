#include "readers.h"

#include "surface_files.h"
#include "vtk_file.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/large_array.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/text/text_file.h>
#include <hb_ns/mesh/geometry.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

namespace hb_ns
{
  namespace
  {
    namespace fs = std::filesystem;
    using Paths = std::vector<std::string>;

    /// Of an unstructured grid that has only triangles.
    std::vector<Face>
    surface_faces(const VtkFile &content, const std::string &file)
    {
      std::map<int, Face> by_label;
      for (const auto &[points, label] : content.polygons)
        {
          if (points.size() != 3)
            reject_element(file, "polygon", content.points[points[0]]);
          by_label[label].triangles.push_back({points[0], points[1], points[2]});
        }
      std::vector<Face> faces;
      for (auto &[label, face] : by_label)
        {
          face.name = label < 0 ? "wall" : std::to_string(label);
          face.number = label;
          faces.push_back(std::move(face));
        }
      return faces;
    }

    Mesh
    read_vtk_mesh(const std::string &file, const std::string &face_folder, Log &log)
    {
      VtkFile content = read_vtk_file(file);
      Mesh mesh;
      mesh.source = file;
      mesh.vertices = content.points;
      if (content.tetrahedra.empty())
        {
          mesh.faces = surface_faces(content, file);
          return mesh;
        }
      if (content.is_quadratic)
        warn_of_quadratic_cells(file, log);
      mesh.cells = std::move(content.tetrahedra);
      mesh.faces = read_faces(content, mesh, face_folder);
      return mesh;
    }

    Mesh
    read_folder(const fs::path &folder, const std::string &face_folder, Log &log)
    {
      for (const char *ending : {".mesh.vtu", ".vtu", ".msh"})
        if (const Paths volumes = files_in(folder, {ending}); volumes.size() == 1)
          return read_mesh(volumes[0], face_folder, log);
        else if (volumes.size() > 1)
          throw InputError(fmt::format("{} holds several meshes: {}. Name one.",
                                       folder.string(), join(volumes)));

      if (const Paths faces = files_in(folder, {".stl"}); !faces.empty())
        return read_surface_files(faces, folder);
      const Paths surfaces = files_in(folder, {".vtp", ".vtk", ".ply", ".obj"});
      if (surfaces.size() != 1)
        throw InputError(folder.string() +
                         " holds no mesh. Name a file, or a folder with "
                         "mesh-complete.mesh.vtu, with one surface, or with one STL file "
                         "for each face.");
      return read_mesh(surfaces[0], face_folder, log);
    }
  } // namespace

  Mesh
  read_mesh(const std::string &path, const std::string &face_folder, Log &log)
  {
    std::error_code error;
    if (fs::is_directory(path, error))
      return read_folder(path, face_folder, log);
    require_file(path);
    // Reading and checking take this many times the size of a packed file.
    expect_allocations(16 * fs::file_size(path));
    const std::string extension = extension_of(path);
    if (extension == ".mdl")
      return read_surface_file(fs::path(path).replace_extension(".vtp"));
    if (is_surface_file(path))
      return read_surface_file(path);
    if (extension == ".msh")
      return read_gmsh_file(path, log);
    if (extension == ".vtu" || extension == ".vtp")
      return read_vtk_mesh(path, face_folder, log);
    throw InputError(
      path + " is no known kind of mesh. Name a mesh-complete folder, a .vtu or .msh "
             "file, or a surface: .stl, .vtp, .vtk, .ply or .obj.");
  }

  Paths
  files_in(const std::string &folder, const Paths &endings)
  {
    Paths files;
    std::error_code error;
    for (const auto &entry : fs::directory_iterator(folder.empty() ? "." : folder, error))
      {
        const std::string name = lower_case(entry.path().filename().string());
        for (const std::string &ending : endings)
          // macOS leaves a hidden twin of each file in archives.
          if (ends_with(name, ending) && name[0] != '.')
            files.push_back(folder / entry.path().filename());
      }
    std::sort(files.begin(), files.end());
    return files;
  }

  std::string
  extension_of(const std::string &file)
  {
    return lower_case(fs::path(file).extension().string());
  }

  std::string
  read_file_end(const std::string &file)
  {
    std::string bytes(std::min<std::size_t>(fs::file_size(file), 256), '\0');
    std::ifstream stream(file, std::ios::binary);
    stream.seekg(-std::streamoff(bytes.size()), std::ios::end)
      .read(bytes.data(), bytes.size());
    return bytes;
  }

  void
  reject_element(const std::string &file, const std::string &kind, const Point &place)
  {
    throw InputError(fmt::format(
      "{} has a {} at {}, but only tetrahedra and triangles can be used. Mesh again "
      "without prisms or hexahedra, or split them (vmtk: -tetrahedralize 1).",
      file, kind, format_point(place)));
  }

  void
  warn_of_quadratic_cells(const std::string &file, Log &log)
  {
    log.warn(file +
             " has quadratic or higher-order tetrahedra. Only their corners are used.");
  }
} // namespace hb_ns
