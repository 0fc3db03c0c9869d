#include "arguments.h"
#include "base/text/text.h"
#include "mesh/load.h"
#include "mesh/read/files.h"
#include "mesh/surface/caps.h"
#include "results/files/mesh_complete.h"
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
      const std::set<std::string> own = files_in_manifest(folder / mesh_manifest);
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

    /// In the mesh's own unit, as a mesh-complete folder with mesh.html.
    void
    write_mesh(Section parameters, const std::string &folder)
    {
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

      std::vector<std::string> inputs = section.paths();
      for (const std::filesystem::path path : section.paths())
        for (const std::filesystem::path &part :
             {path, path / "mesh-surfaces", path.parent_path() / "mesh-surfaces"})
          for (const std::string &file : files_in(part, {".vtu", ".vtp"}))
            inputs.push_back(file);
      StagedFolder stage(folder, mesh_manifest, inputs);
      add_mesh_complete(mesh, caps, stage);
      stage.add("mesh.html", mesh_html(mesh, caps, log));
      stage.add(mesh_manifest, manifest_of(mesh, caps, log, stage.files()));
      remove_picture_of_fault(folder);
      stage.commit(log);
      log.print(fmt::format("The mesh is in {0}. Look at {0}/mesh.html.", folder));
    }

    bool
    mesh_command(const Arguments &arguments, MPI_Comm ranks)
    {
      mpi::on_root(ranks, [&] {
        const std::string &path = arguments.paths[0];
        const bool is_case = ends_with(lower_case(path), ".prm");
        Section parameters =
          is_case ? read_parameter_file(path) : parse_parameters("", "hb_ns mesh");
        if (!is_case)
          parameters.set("Mesh/File", path, "The command line");
        write_mesh(with_options(parameters, arguments),
                   arguments.output.empty() ? "mesh-complete" : arguments.output);
      });
      return true;
    }

    const bool registered_mesh = add_command({"mesh",
                                              "SURFACE",
                                              {"set", "output"},
                                              "mesh a surface, or that of a CASE.prm",
                                              mesh_command});
  } // namespace
} // namespace hb_ns
