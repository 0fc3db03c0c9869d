#include "readers.h"

#include "geometry.h"
#include "vtk_file.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text.h>
#include <hb_ns/base/text_file.h>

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

    /// Sorted, and without hidden files such as the ._ twins that macOS leaves.
    Paths
    files_in(const fs::path &folder, const Paths &endings)
    {
      Paths files;
      std::error_code error;
      for (const auto &entry :
           fs::directory_iterator(folder.empty() ? "." : folder, error))
        {
          const std::string name = lower_case(entry.path().filename().string());
          for (const std::string &ending : endings)
            if (ends_with(name, ending) && name[0] != '.')
              files.push_back(folder / entry.path().filename());
        }
      std::sort(files.begin(), files.end());
      return files;
    }

    /// The file's polygons as faces, one for each label, on the vertices of a volume.
    std::vector<Face>
    faces_by_label(const VtkFile &content,
                   const std::string &file,
                   const VertexFinder &finder)
    {
      std::vector<std::optional<unsigned int>> vertices(content.points.size());
      std::map<int, Face> by_label;
      for (const VtkFile::Polygon &polygon : content.polygons)
        {
          std::vector<unsigned int> corners;
          for (const unsigned int point : polygon.points)
            if (vertices[point] || (vertices[point] = finder.find(content.points[point])))
              corners.push_back(*vertices[point]);
          if (corners.size() != 3)
            throw InputError(fmt::format(
              "{}: the triangle at {} does not lie on vertices of the volume mesh. The "
              "face "
              "may belong to another mesh; export the volume and its faces together.",
              file, format_point(content.points[polygon.points[0]])));
          by_label[polygon.label].triangles.push_back(
            {corners[0], corners[1], corners[2]});
        }
      std::vector<Face> faces;
      for (auto &[label, face] : by_label)
        {
          face.name = std::to_string(label);
          face.number = label;
          faces.push_back(std::move(face));
        }
      return faces;
    }

    Face
    read_face_file(const std::string &file, const VertexFinder &finder)
    {
      const std::vector<Face> parts = faces_by_label(read_vtk_file(file), file, finder);
      Face face;
      face.name = fs::path(file).stem();
      face.number = parts.size() == 1 ? parts[0].number : -1;
      for (const Face &part : parts)
        face.triangles.insert(face.triangles.end(), part.triangles.begin(),
                              part.triangles.end());
      return face;
    }

    /// Adds what walls_combined.vtp has beyond the other faces, which is often nothing.
    void
    add_combined_walls(Face combined, std::vector<Face> &faces)
    {
      const auto key = [](Triangle triangle) {
        std::sort(triangle.begin(), triangle.end());
        return triangle;
      };
      std::vector<Triangle> known;
      bool name_is_free = true;
      for (const Face &face : faces)
        {
          std::transform(face.triangles.begin(), face.triangles.end(),
                         std::back_inserter(known), key);
          name_is_free = name_is_free && !same_name(face.name, "wall");
        }
      std::sort(known.begin(), known.end());
      auto &rest = combined.triangles;
      rest.erase(std::remove_if(rest.begin(), rest.end(),
                                [&](const Triangle &triangle) {
                                  return std::binary_search(known.begin(), known.end(),
                                                            key(triangle));
                                }),
                 rest.end());
      if (name_is_free)
        combined.name = "wall";
      if (!rest.empty())
        faces.push_back(std::move(combined));
    }

    std::vector<Face>
    read_faces(const VtkFile &volume, const Mesh &mesh, const std::string &face_folder)
    {
      const VertexFinder finder(mesh);
      const fs::path home = fs::path(mesh.source).parent_path();
      const fs::path folder =
        face_folder.empty() ? home / "mesh-surfaces" : fs::path(face_folder);
      if (face_folder.empty() && !volume.polygons.empty() &&
          volume.polygons[0].label >= 0)
        return faces_by_label(volume, mesh.source, finder);

      std::vector<Face> faces;
      Paths combined = files_in(home, {"walls_combined.vtp"});
      Paths exterior = files_in(home, {"exterior.vtp"});
      for (const std::string &file : files_in(folder, {".vtp", ".vtu"}))
        if (const std::string stem = lower_case(fs::path(file).stem().string());
            stem == "walls_combined")
          combined.push_back(file);
        else if (stem == "exterior" || ends_with(stem, ".exterior"))
          exterior.push_back(file);
        else if (!fs::equivalent(file, mesh.source))
          faces.push_back(read_face_file(file, finder));

      // Beside named faces the exterior is not used: it would hide a missing cap.
      if (faces.empty() && !exterior.empty())
        if (auto parts = faces_by_label(read_vtk_file(exterior[0]), exterior[0], finder);
            !parts.empty() && parts[0].number >= 0)
          return parts;
      if (faces.empty())
        throw InputError(fmt::format("{} has no labelled faces. Put a .vtp file for each "
                                     "into {}, or give it triangles "
                                     "with the array CellEntityIds or ModelFaceID.",
                                     mesh.source, folder.string()));
      if (!combined.empty())
        add_combined_walls(read_face_file(combined[0], finder), faces);
      return faces;
    }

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
    const std::string extension = extension_of(path);
    if (extension == ".msh")
      return read_gmsh_file(path, log);
    if (extension == ".vtu" || extension == ".vtp" || extension == ".stl")
      return read_vtk_mesh(path, face_folder, log);
    throw InputError(
      path + " is no known kind of mesh. Name a mesh-complete folder, a .vtu, .msh or "
             ".vtp file, or a folder of STL files.");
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
    throw InputError(
      fmt::format("{} has a {} at {}, but only tetrahedra and triangles can be used. "
                  "Mesh again without "
                  "prisms or hexahedra, or split them (vmtk: -tetrahedralize 1).",
                  file, kind, format_point(place)));
  }

  void
  warn_of_quadratic_cells(const std::string &file, Log &log)
  {
    log.warn(file +
             " has quadratic or higher-order tetrahedra. Only their corners are used.");
  }
} // namespace hb_ns
