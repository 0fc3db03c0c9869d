#pragma once

#include "results/files/checkpoint.h"
#include "study/stages/run.h"

namespace hb_ns
{
  /// Stands for the faces of a mesh among a run's input_checksums, since a checkpoint has
  /// only its cells.
  std::pair<std::string, std::string>
  checksum_of_faces(const Mesh &mesh);

  /// The finished results in a folder, for a command that builds on them. An unfinished
  /// run beside them has no part in it.
  class StoredRun
  {
  public:
    /// Reads their parameters.
    explicit StoredRun(const std::string &folder);

    /// What differs between the stored run's input and that of `run`, which is made from
    /// its parameters: a sentence for each data file. A change of the parameters is a
    /// warning, and one of the faces is refused.
    std::vector<std::string>
    changed_files(const Run &run) const;

    /// Refuses a flow that has not converged, or that no longer goes with the parameters.
    void
    check(const Checkpoint &checkpoint, const Run &run) const;

    const std::string folder;
    const std::string checkpoint_file;
    Section parameters;

  private:
    /// That of summary.json, which no two runs share.
    std::string identity;
  };
} // namespace hb_ns
