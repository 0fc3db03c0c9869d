#include "imported_case.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text.h>
#include <hb_ns/base/units.h>
#include <hb_ns/mesh/check.h>
#include <hb_ns/mesh/files.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>

namespace hb_ns
{
  namespace
  {
    Mesh
    read_imported_mesh(ImportedCase &imported)
    {
      Log log;
      const std::string face_folder = imported.mesh.get("Face folder");
      Mesh mesh = read_mesh(imported.locate(imported.mesh.get("File")),
                            face_folder.empty() ? "" : imported.locate(face_folder), log);
      if (mesh.faces.empty() && mesh.cells.empty())
        throw InputError(mesh.source +
                         " holds no triangles or tetrahedra. Export it again.");
      if (!mesh.cells.empty())
        {
          mesh = check_mesh(std::move(mesh), log);
          imported.mesh.comments.push_back(fmt::format(
            "{} tetrahedra, {} faces.", mesh.cells.size(), mesh.faces.size()));
        }
      for (const std::string &warning : log.warnings())
        imported.mesh.comments.push_back(warning);
      return mesh;
    }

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

    bool
    looks_like_wall(const Mesh &mesh, const Face &face)
    {
      const std::string name = lower_case(face.name);
      const bool is_called_cap = contains(name, "inlet") || contains(name, "outlet") ||
                                 contains(name, "flow") || starts_with(name, "cap");
      return starts_with(name, "wall") ||
             (!is_called_cap && (contains(name, "wall") || !is_flat(mesh, face)));
    }

    /// The caps whose names say so, or else the largest.
    std::set<const Face *>
    guess_inlets(const Mesh &mesh)
    {
      std::set<const Face *> named;
      const Face *largest = nullptr;
      for (const Face &face : mesh.faces)
        if (!face.interior && !looks_like_wall(mesh, face))
          {
            const std::string name = lower_case(face.name);
            if (contains(name, "inlet") || contains(name, "inflow") || name == "in")
              named.insert(&face);
            if (!largest || mesh.area(face) > mesh.area(*largest))
              largest = &face;
          }
      return named.empty() ? std::set{largest} : named;
    }

    void
    guess_inflow(ImportedCase &imported,
                 ImportedCondition &inflow,
                 const double area,
                 const bool is_only_inlet)
    {
      inflow.set("Type", "inflow");
      std::vector<std::string> files =
        files_in(imported.folder, {lower_case(inflow.name) + ".flow"});
      if (files.empty() && is_only_inlet)
        files = files_in(imported.folder, {".flow"});
      if (files.size() == 1)
        {
          const std::filesystem::path file = files[0];
          const bool is_absolute =
            std::filesystem::path(imported.mesh.get("File")).is_absolute();
          imported.set_waveform(inflow, is_absolute ? std::filesystem::absolute(file)
                                                    : file.filename());
        }
      else
        {
          inflow.comments.emplace_back(
            "The flow is a placeholder of 10 cm/s. Give yours, or set Waveform "
            "in its place and raise Time points.");
          inflow.set("Flow", fmt::format("{:.3g} mL/s", 10 * area));
        }
      inflow.set("Profile", "parabolic");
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

  ImportedCase
  import_bare_mesh(const std::string &folder, const std::string &mesh_path)
  {
    ImportedCase imported{folder, {std::filesystem::path(mesh_path).filename()}};
    imported.mesh.set("File", mesh_path);
    const Mesh mesh = read_imported_mesh(imported);
    const std::string unit = likely_length_unit(mesh);
    const double to_cm = Units().size_of(unit);
    imported.mesh.comments.emplace_back(
      "GUESS: the file stores no unit; in this one the model has the size of vessels.");
    imported.mesh.set("Length unit", unit);
    imported.fluid = {
      "Fluid", {"GUESS: blood."}, {{"Density", "1.06"}, {"Viscosity", "0.04"}}};

    const std::set<const Face *> inlets = guess_inlets(mesh);
    double smallest_area = mesh.area(mesh.faces[0]);
    for (const Face &face : mesh.faces)
      {
        smallest_area = std::min(smallest_area, mesh.area(face));
        if (face.interior)
          {
            imported.mesh.comments.push_back(
              face.name + " lies inside the volume and needs no condition.");
            continue;
          }
        const double area = mesh.area(face) * to_cm * to_cm;
        const bool is_wall = looks_like_wall(mesh, face);
        ImportedCondition &condition =
          imported.conditions.emplace_back(ImportedCondition{{face.name}});
        condition.comments = {
          fmt::format("Area {:.4g} cm^2. GUESS from its name, shape and size: {}.", area,
                      is_wall                   ? "a wall"
                      : inlets.count(&face) > 0 ? "an inlet"
                                                : "an outlet")};
        if (is_wall)
          condition.set("Type", "wall");
        else if (inlets.count(&face) > 0)
          guess_inflow(imported, condition, area, inlets.size() == 1);
        else
          condition.settings = {{"Type", "pressure"}, {"Pressure", "0 mmHg"}};
      }
    if (mesh.cells.empty())
      {
        imported.mesh.comments.emplace_back(
          "GUESS: the surface is filled with cells that put about five across its "
          "smallest face.");
        imported.mesh.set("Cell size",
                          fmt::format("{:.2g} {}", std::sqrt(smallest_area) / 4.5, unit));
      }
    return imported;
  }
} // namespace hb_ns
