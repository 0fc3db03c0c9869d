#include "mesh_stage.h"

#include "base/text/text.h"
#include "mesh/load.h"
#include "results/files/work_files.h"
#include "results/report/mesh_page.h"
#include "study/fingerprint.h"

#include <fmt/core.h>

namespace hb_ns
{
  void
  MeshStage::load()
  {
    const Section &section = run.parameters.subsection("Mesh");
    const std::vector<std::string> faces =
      faces_named_in(run.parameters.subsection("Boundaries"));
    const std::string input = text_checksum(
      join({HB_NS_VERSION, run.settings->units.name(), write_parameters(section, "/"),
            join(faces), state_of_files(section.paths())}));
    Geometry &geometry = *run.geometry;
    if (std::optional<SavedMesh> saved =
          saved_mesh(work_file(run.folder->path, "mesh.h5"), input))
      {
        geometry.mesh = std::move(saved->mesh);
        run.log.print(fmt::format(
          "Mesh: {}: {} tetrahedra, as the unfinished run in {} has made them",
          geometry.mesh.source, geometry.mesh.cells.size(), run.folder->path));
        for (const std::string &warning : saved->warnings)
          run.log.warn(warning);
      }
    else
      {
        const double start = run.timer.seconds();
        bool was_generated = false;
        with_picture_of_fault(run.folder->path, [&] {
          geometry.mesh =
            load_mesh(section, run.settings->units, run.log, faces, &was_generated);
        });
        // Any other mesh is soon there again.
        constexpr double seconds_worth_saving = 0.5;
        if (was_generated && run.timer.seconds() - start > seconds_worth_saving)
          key = input;
      }
    geometry.warnings = run.log.warnings();
  }

  bool
  MeshStage::perform()
  {
    run.distributed_mesh();
    return true;
  }

  void
  MeshStage::save()
  {
    mpi::on_root(run.communicator, [&] {
      if (!key.empty())
        save_mesh(work_file(run.folder->path, "mesh.h5"), std::exchange(key, ""),
                  run.geometry->mesh, run.geometry->warnings);
    });
  }
} // namespace hb_ns
