#include "readers.h"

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

    /// Adds a file's triangles: to the face `name`, or without one to those of their
    /// labels.
    void
    add_surface(const VtkFile &content,
                const std::string &file,
                const std::string &name,
                Mesh &surface)
    {
      const unsigned int offset = surface.vertices.size();
      surface.vertices.insert(surface.vertices.end(), content.points.begin(),
                              content.points.end());
      std::map<int, Face> by_label;
      for (const auto &[points, label] : content.polygons)
        {
          if (points.size() != 3)
            reject_element(file, "polygon", content.points[points[0]]);
          if (name.empty() && label < 0)
            throw InputError(
              file + " is a surface without labelled faces. Give it the array "
                     "ModelFaceID, or name a folder with one STL file for each face.");
          by_label[name.empty() ? label : -1].triangles.push_back(
            {offset + points[0], offset + points[1], offset + points[2]});
        }
      for (auto &[label, face] : by_label)
        {
          face.name = name.empty() ? std::to_string(label) : name;
          face.number = label;
          surface.faces.push_back(std::move(face));
        }
    }

    Mesh
    read_vtk_mesh(const std::string &file, const std::string &face_folder, Log &log)
    {
      VtkFile content = read_vtk_file(file);
      Mesh mesh;
      mesh.source = file;
      if (content.tetrahedra.empty())
        {
          add_surface(content, file, "", mesh);
          return mesh;
        }
      if (content.is_quadratic)
        warn_of_quadratic_cells(file, log);
      mesh.vertices = content.points;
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

      Mesh surface;
      surface.source = folder;
      for (const std::string &file : files_in(folder, {".stl"}))
        add_surface(read_vtk_file(file), file, fs::path(file).stem(), surface);
      if (surface.faces.empty())
        throw InputError(surface.source +
                         " holds no mesh. Name a folder with mesh-complete.mesh.vtu, "
                         "or with one STL file for each face.");
      return surface;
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
    if (extension == ".msh")
      return read_gmsh_file(path, log);
    if (extension == ".vtu" || extension == ".vtp" || extension == ".stl")
      return read_vtk_mesh(path, face_folder, log);
    throw InputError(
      path + " is no known kind of mesh. Name a mesh-complete folder, a .vtu, .msh or "
             ".vtp file, or a folder of STL files.");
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
