#include "mesh_files.h"

#include "mesh/surface/prepare.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/units.h>
#include <hb_ns/mesh/check.h>
#include <hb_ns/mesh/read/files.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// Whether the triangles are nearly parallel, whichever way each one faces.
    bool
    is_flat(const Mesh &mesh, const Face &face)
    {
      Point sum = {};
      for (const Triangle &triangle : face.triangles)
        sum += (dot(sum, mesh.area_vector(triangle)) < 0 ? -1. : 1.) *
               mesh.area_vector(triangle);
      return norm(sum) > 0.95 * mesh.area(face);
    }

    /// The faces that the other solver's surface file stands for.
    std::vector<std::string>
    faces_meant(const ImportedCase &imported,
                const ImportedCondition &condition,
                const std::optional<Mesh> &mesh)
    {
      const std::string stem = std::filesystem::path(condition.face_file).stem();
      if (!mesh)
        return {stem == "walls_combined" ? "wall*" : stem};
      if (stem != "walls_combined" &&
          std::any_of(mesh->faces.begin(), mesh->faces.end(),
                      [&](const Face &face) { return face.name == stem; }))
        return {stem};
      return faces_covered_by(imported.locate(condition.face_file), *mesh);
    }

    void
    add_area(ImportedCase &imported, ImportedCondition &condition, const double area)
    {
      if (area > 0)
        condition.comments.insert(
          condition.comments.begin(),
          fmt::format("Area {:.4g} {}.", area,
                      Units(imported.units).label(dimensions::area)));
      if (condition.flow_per_area > 0 && area == 0)
        imported.leave_open(condition,
                            "its values are velocities, and the face's area is unknown");
      else if (condition.flow_per_area > 0)
        {
          condition.comments.emplace_back("Without Impose_flux the values are peak "
                                          "velocities. Scale makes flows of them.");
          condition.set("Scale", condition.flow_per_area * area);
        }
    }

    /// Reads the mesh and checks its size. A case can be imported without it.
    std::optional<Mesh>
    try_mesh(ImportedCase &imported)
    {
      try
        {
          Mesh mesh = read_imported_mesh(imported);
          if (mesh.cells.empty())
            throw InputError(mesh.source + " has no tetrahedra.");
          return mesh;
        }
      catch (const InputError &error)
        {
          imported.omissions.push_back(
            std::string("The mesh, so its faces are not checked. ") + error.what());
          return std::nullopt;
        }
    }
  } // namespace

  Mesh
  read_imported_mesh(ImportedCase &imported)
  {
    Log log;
    const std::string face_folder = imported.mesh.get("Face folder");
    Mesh mesh = read_mesh(imported.locate(imported.mesh.get("File")),
                          face_folder.empty() ? "" : imported.locate(face_folder), log);
    if (mesh.cells.empty())
      mesh = prepare_surface(mesh, {}, log).as_mesh();
    else
      {
        mesh = check_mesh(std::move(mesh), log);
        imported.mesh.comments.push_back(
          fmt::format("{} tetrahedra, {} faces.", mesh.cells.size(), mesh.faces.size()));
      }
    for (const std::string &warning : log.warnings())
      imported.mesh.comments.push_back(warning);
    return mesh;
  }

  bool
  looks_like_wall(const Mesh &mesh, const Face &face)
  {
    const std::string name = lower_case(face.name);
    const bool is_called_cap = contains(name, "inlet") || contains(name, "outlet") ||
                               contains(name, "flow") || starts_with(name, "cap");
    return starts_with(name, "wall") ||
           (!is_called_cap && (contains(name, "wall") || !is_flat(mesh, face)));
  }

  void
  complete_from_mesh(ImportedCase &imported)
  {
    std::optional<Mesh> mesh = try_mesh(imported);
    const double scale = parse_number(imported.mesh.get("Scale")).value_or(1);
    std::set<std::string> covered;
    for (ImportedCondition &condition : imported.conditions)
      {
        const std::vector<std::string> names = faces_meant(imported, condition, mesh);
        covered.insert(names.begin(), names.end());
        double area = 0;
        if (mesh)
          for (const Face &face : mesh->faces)
            area += std::count(names.begin(), names.end(), face.name) * mesh->area(face) *
                    scale * scale;
        add_area(imported, condition, area);
        if (names != std::vector{condition.name})
          condition.set("Faces", join(names));
      }
    if (!mesh)
      return;

    for (const Face &face : mesh->faces)
      if (!face.interior && covered.count(face.name) == 0)
        {
          ImportedCondition &condition =
            imported.conditions.emplace_back(ImportedCondition{{face.name}});
          if (looks_like_wall(*mesh, face))
            imported.leave_open(condition, "the case has none, and it looks like a wall");
          else
            {
              condition.comments = {"The case has no condition here, which SimVascular "
                                    "takes as zero traction."};
              condition.settings = {{"Type", "pressure"}, {"Pressure", "0"}};
            }
        }

    const Units units(imported.units);
    for (Point &vertex : mesh->vertices)
      vertex = scale / units.size_of("cm") * vertex;
    if (likely_length_unit(*mesh) != "cm")
      imported.mesh.comments.push_back(fmt::format(
        "CHECK: read in {}, the model has an unusual size for vessels. If the mesh is in "
        "another unit, set Length unit.",
        units.label(dimensions::length)));
  }

} // namespace hb_ns
