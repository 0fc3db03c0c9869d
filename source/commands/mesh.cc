#include "mesh.h"

#include "mesh/load.h"
#include "mesh/read/files.h"
#include "mesh/surface/caps.h"
#include "results/files/mesh_complete.h"
#include "results/files/summary.h"
#include "results/report/mesh_page.h"
#include "study/case_parameters.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace hb_ns
{
  namespace
  {
    constexpr const char *mesh_manifest = "mesh.json";

    /// Its faces would be read as ours.
    void
    require_no_foreign_mesh(const std::filesystem::path &folder)
    {
      const std::set<std::string> own = files_in_summary(folder / mesh_manifest);
      std::vector<std::string> files = files_in(folder, {".mesh.vtu"});
      for (const std::string &file : files_in(folder / "mesh-surfaces", {".vtp"}))
        files.push_back(file);
      for (const std::filesystem::path file : files)
        if (own.count(file.lexically_relative(folder)) == 0)
          throw InputError(fmt::format("{} is part of a mesh that hb_ns mesh did not "
                                       "write. Choose another folder with --output.",
                                       file.string()));
    }

    std::string
    manifest_of(const Mesh &mesh,
                const std::set<std::string> &caps,
                const Log &log,
                std::set<std::string> files)
    {
      nlohmann::ordered_json manifest{{"cells", mesh.cells.size()},
                                      {"vertices", mesh.vertices.size()}};
      for (const Face &face : mesh.faces)
        manifest["faces"][face.name] = {{"number", face.number},
                                        {"cap", caps.count(face.name) > 0},
                                        {"area", mesh.area(face)}};
      manifest["warnings"] = log.warnings();
      files.insert(mesh_manifest);
      manifest["files"] = files;
      return manifest.dump(2, ' ', false,
                           nlohmann::ordered_json::error_handler_t::replace) +
             '\n';
    }
  } // namespace

  void
  write_mesh(Section parameters, std::string folder)
  {
    if (folder.empty())
      folder = "mesh-complete";
    const Units case_units = declare_mesh(parameters);
    const Section &section = parameters.subsection("Mesh");
    require_writable_folder(folder);
    require_no_foreign_mesh(folder);

    Log log(true);
    Mesh mesh;
    with_picture_of_fault(folder, [&] {
      mesh = load_mesh(section, units_of_mesh(section, case_units), log,
                       faces_named_in(parameters.subsection("Boundaries")));
    });
    prepare_for_files(mesh.faces, log);
    const std::set<std::string> caps = cap_names_of(mesh);

    StagedFolder stage(folder, mesh_manifest);
    add_mesh_complete(mesh, caps, stage);
    stage.add("mesh.html", mesh_html(mesh, caps, log));
    stage.add(mesh_manifest, manifest_of(mesh, caps, log, stage.files()));
    remove_picture_of_fault(folder);
    for (const std::string &name : stage.commit())
      log.print("A file that was in the way is kept as " + name);
    log.print(fmt::format("The mesh is in {0}. Look at {0}/mesh.html.", folder));
  }
} // namespace hb_ns
