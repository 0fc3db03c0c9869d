#include "base/text/text.h"
#include "face_shapes.h"
#include "mesh/read/files.h"
#include "mesh_files.h"

#include <hb_ns/base/units.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace hb_ns
{
  namespace
  {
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
      if (const auto all = files_in(imported.folder, {".flow"});
          files.empty() && is_only_inlet)
        files = all;
      else if (files.empty() && all.size() == 1)
        imported.doubts.push_back(
          fmt::format("{} may be the flow of {}, but there are several inlets. If it is, "
                      "set Waveform there.",
                      std::filesystem::path(all[0]).filename().string(), inflow.name));
      if (files.size() == 1)
        {
          const std::filesystem::path file = files[0];
          const bool is_absolute =
            std::filesystem::path(imported.mesh.get("File")).is_absolute();
          inflow.set("Waveform",
                     is_absolute ? std::filesystem::absolute(file) : file.filename());
        }
      else
        {
          inflow.comments.emplace_back(
            "The flow is a placeholder of 10 cm/s. Give yours, or set Waveform "
            "in its place.");
          inflow.set("Flow", fmt::format("{:.3g} mL/s", 10 * area));
        }
      inflow.set("Profile", "parabolic");
    }
  } // namespace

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
    if (const std::string doubt = doubt_of_length_unit(mesh); !doubt.empty())
      imported.doubts.push_back(doubt);
    imported.fluid = {
      "Fluid", {"GUESS: blood."}, {{"Density", "1.06"}, {"Viscosity", "0.04"}}};

    const std::set<const Face *> inlets = guess_inlets(mesh);
    for (const Face &face : mesh.faces)
      {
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
        if (!is_wall && !is_called_cap(face) && shape_of(mesh, face) == FaceShape::dome)
          imported.doubts.push_back(
            fmt::format("The face {} bulges from a flat, round rim, and is taken as a "
                        "cap. If it closes "
                        "the vessel, make it a wall.",
                        face.name));
        if (is_wall)
          condition.set("Type", "wall");
        else if (inlets.count(&face) > 0)
          guess_inflow(imported, condition, area, inlets.size() == 1);
        else
          condition.settings = {{"Type", "pressure"}, {"Pressure", "0 mmHg"}};
      }
    return imported;
  }
} // namespace hb_ns
