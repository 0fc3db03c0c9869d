#include "readers.h"

#include "base/large_array.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "mesh/geometry.h"
#include "mesh/isolated.h"
#include "mesh/read/formats/formats.h"
#include "mesh/read/vtk/vtk_file.h"
#include "surface_files.h"

#include <hb_ns/base/exceptions.h>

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

    /// It has no cells if the file is a surface.
    ElementMesh
    read_vtk_mesh(const std::string &file, const std::string &face_folder)
    {
      VtkFile content = read_vtk_file(file);
      Mesh &mesh = content.volume.mesh;
      mesh.faces = mesh.cells.empty() ? surface_faces(content, file)
                                      : read_faces(content, face_folder);
      return std::move(content.volume);
    }

    /// Its arrays may be in any HDF5 file beside it.
    std::size_t
    bytes_of_xdmf(const std::string &file)
    {
      std::size_t n_bytes = fs::file_size(file);
      for (const std::string &other : files_in(fs::path(file).parent_path(),
                                               {".h5", ".hdf5", ".hdf", ".xdmf", ".xmf"}))
        if (std::error_code error; fs::is_regular_file(other, error))
          n_bytes += fs::file_size(other);
      return n_bytes;
    }

    /// Nothing if the file is of none of these formats.
    std::optional<ElementMesh>
    read_volume(const std::string &file, const std::string &face_folder)
    {
      const std::string extension = extension_of(file);
      const std::string start = read_file_start(file, 256);
      const bool is_fluent = starts_with(trim(replace_all(start, "\uFEFF", "")), "(");
      if ((extension == ".msh" && is_fluent) || extension == ".cas")
        {
          const std::string bytes = read_file_start(file, fs::file_size(file));
          return parse_fluent(starts_with(bytes, "\uFEFF") ? bytes.substr(3) : bytes,
                              file);
        }
      if (extension == ".msh")
        return read_gmsh_file(file);
      if (extension == ".mesh")
        return parse_medit(read_text_file(file), file);
      if (extension == ".inp")
        return parse_abaqus(read_text_file(file), file);
      if (extension == ".nas" || extension == ".bdf" || extension == ".nastran")
        return read_nastran_file(file);
      if (extension == ".xdmf" || extension == ".xmf")
        return read_isolated(file, bytes_of_xdmf(file),
                             [&] { return read_xdmf_mesh(file, face_folder); });
      return std::nullopt;
    }

    Mesh
    read_folder(const fs::path &folder,
                const std::string &face_folder,
                Log &log,
                const std::string &region)
    {
      for (const char *ending : {".mesh.vtu", ".vtu", ".msh"})
        if (const Paths volumes = files_in(folder, {ending}); volumes.size() == 1)
          return read_mesh(volumes[0], face_folder, log, region);
        else if (volumes.size() > 1)
          throw InputError(fmt::format("{} holds several meshes: {}. Name one.",
                                       folder.string(), join(volumes)));
      for (const fs::path &inner :
           {folder, folder / "polyMesh", folder / "constant/polyMesh"})
        if (std::error_code error;
            fs::exists(inner / "owner", error) || fs::exists(inner / "owner.gz", error))
          return choose_regions(read_foam_mesh(inner), region, log);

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
  read_mesh(const std::string &path,
            const std::string &face_folder,
            Log &log,
            const std::string &region)
  {
    std::error_code error;
    const std::string extension = extension_of(path);
    if (fs::is_directory(path, error))
      return read_folder(path, face_folder, log, region);
    // This empty file only marks an OpenFOAM case.
    if (extension == ".foam")
      return choose_regions(
        read_foam_mesh(fs::path(path).replace_filename("constant/polyMesh")), region,
        log);
    require_file(path);
    if (extension == ".msh" && contains(read_file_start(path, 1024), "<mitk_mesh"))
      return read_mesh(fs::path(path).replace_extension(".vtu"), face_folder, log,
                       region);
    if (extension == ".mdl")
      return read_surface_file(fs::path(path).replace_extension(".vtp"));
    // Reading and checking take this many times the size of a packed file.
    expect_allocations(16 * fs::file_size(path));
    if (is_surface_file(path))
      return read_surface_file(path);
    if (auto volume = read_volume(path, face_folder))
      return choose_regions(std::move(*volume), region, log);
    if (extension == ".vtu" || extension == ".vtp" || extension == ".vtk")
      {
        const auto read = [&] {
          return read_vtk_mesh(path, face_folder);
        };
        // VTK's reader of the legacy format trusts the counts in it.
        ElementMesh elements =
          extension == ".vtk" ? read_isolated(path, fs::file_size(path), read) : read();
        if (elements.mesh.cells.empty())
          return std::move(elements.mesh);
        return choose_regions(std::move(elements), region, log);
      }
    throw InputError(
      path +
      " is no known kind of mesh. Name a mesh-complete or polyMesh folder, a .vtu, "
      ".vtk, .msh, .cas, .mesh, .nas, .bdf, .inp or .xdmf file, a surface (.stl, .vtp, "
      ".ply, .obj), or a mask (.nii, .nii.gz, .nrrd, .mha, .mhd, .vti).");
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
      "{} has a {} at {}, which cannot be used. Export it with tetrahedra and triangles.",
      file, kind, format_point(place)));
  }
} // namespace hb_ns
