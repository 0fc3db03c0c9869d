#include "stored_run.h"

#include "fingerprint.h"
#include "results/files/run_folder.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace hb_ns
{
  std::pair<std::string, std::string>
  checksum_of_faces(const Mesh &mesh)
  {
    std::string text;
    for (const Face &face : mesh.faces)
      text += fmt::format("{} {} ", face.name, face.triangles.size());
    return {"the faces", text_checksum(text)};
  }

  StoredRun::StoredRun(const std::string &folder)
    : folder(folder)
    , checkpoint_file(folder + "/checkpoint.h5")
  {
    finish_commit(folder);
    if (!is_present(folder + "/parameters.prm") &&
        is_present(work_file(folder, "status.json")))
      throw InputError(fmt::format("The run in {} has not finished. Wait for it, or go "
                                   "on with it as its log.txt advises.",
                                   folder));
    identity = file_checksum(folder + "/summary.json");
    parameters = read_parameter_file(folder + "/parameters.prm");
  }

  std::vector<std::string>
  StoredRun::changed_files(const Run &run) const
  {
    namespace fs = std::filesystem;
    const auto summary =
      nlohmann::json::parse(std::ifstream(folder + "/summary.json"), nullptr, false);
    std::set<std::string> stored;
    if (summary.is_object() && summary.contains("inputs"))
      for (const auto &checksum : summary["inputs"])
        stored.insert(checksum.is_string() ? checksum.get<std::string>() : "");

    // By content alone, so that the files may have moved.
    const auto has_changed = [&](const std::string &checksum) {
      return !stored.empty() && stored.count(checksum) == 0;
    };
    if (has_changed(checksum_of_faces(run.geometry->mesh).second))
      throw InputError(fmt::format("The faces of {} have changed since the run in {}. "
                                   "Put the former ones back, or solve again.",
                                   run.geometry->mesh.source, folder));
    if (has_changed(file_checksum(folder + "/parameters.prm")))
      run.log.warn(folder + "/parameters.prm has been edited since its run. The flow is "
                            "still that of the former values.");

    std::vector<std::string> changes;
    for (const auto &[file, checksum] : data_checksums(run.parameters, "."))
      if (has_changed(checksum))
        changes.push_back(
          fmt::format("{} has changed since the run in {}.", file, folder));
      // Before version 1.2, a run kept no checksums.
      else if (std::error_code unknown;
               stored.empty() && fs::last_write_time(file, unknown) >
                                   fs::last_write_time(checkpoint_file, unknown))
        run.log.warn(fmt::format(
          "{} is newer than the run in {}, and may have changed since.", file, folder));
    return changes;
  }

  void
  StoredRun::check(const Checkpoint &checkpoint, const Run &run) const
  {
    if (file_checksum(folder + "/summary.json") != identity)
      throw InputError("Another run has just replaced the results in " + folder +
                       ". Run this command again.");
    if (!checkpoint.converged)
      throw InputError(
        checkpoint.file +
        " holds a flow that has not converged. Finish it with --restart first.");
    if (!run.is_steady &&
        std::abs(checkpoint.flow.period / run.conditions->period() - 1) > 1e-6)
      throw InputError(
        fmt::format("The flow in {} has a period of {:.6g} s, and its input now has "
                    "{:.6g} s. Put the former input back, or solve again.",
                    folder, checkpoint.flow.period, run.conditions->period()));
  }
} // namespace hb_ns
