#pragma once

#include <hb_ns/base/mpi.h>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace hb_ns
{
  /// Refuses, without writing, a folder that cannot be made or written to.
  void
  require_writable_folder(const std::string &folder);

  /// Replaces a file in one step, once its new content is on the disk.
  void
  write_atomically(const std::string &file, std::string_view bytes);

  /// The same for a file of at most `n_bytes` that all ranks `write` together, under the
  /// name that they are given. They do not begin unless there is room.
  void
  write_atomically(MPI_Comm communicator,
                   const std::string &file,
                   std::size_t n_bytes,
                   const std::function<bool(const std::string &)> &write);

  /// A place in a StagedFolder.
  struct StagedFile
  {
    std::string path;
    std::string final_path;
  };

  /// Writes each rank's first part, in the order of the ranks, then their second, and so
  /// on. Only the first rank's `file` is read.
  void
  write_together(MPI_Comm communicator,
                 StagedFile file,
                 const std::vector<std::string> &parts);

  /// Where a running solve saves its state: checkpoint.h5 unless that is a finished
  /// result.
  std::string
  progress_file(const std::string &folder);

  /// Renames a file that is in the way, and returns its new name.
  std::string
  move_aside(const std::filesystem::path &file);

  /// Whether a run has saved a state there, and has not come to its results.
  bool
  holds_unfinished_run(const std::string &folder);

  /// The file with the newest state in a folder.
  std::string
  newest_checkpoint(const std::string &folder);

  /// New results, kept aside until they are complete and dropped if they never are.
  class StagedFolder
  {
  public:
    /// `manifest` is the JSON file that lists all others under `files`.
    explicit StagedFolder(const std::string &folder,
                          std::string manifest = "summary.json");
    StagedFolder(const StagedFolder &) = delete;
    StagedFolder &
    operator=(const StagedFolder &) = delete;
    ~StagedFolder();

    void
    add(const std::string &file, std::string_view bytes);

    /// Adds an empty file, for write_together().
    StagedFile
    add_empty(const std::string &file);

    const std::set<std::string> &
    files() const;

    /**
     * Moves the files into place, with a run's state in progress_file() as checkpoint.h5
     * and the manifest last. What the previous manifest lists is ours to replace or
     * remove; any other file in the way is kept under a new name. Returns those names.
     */
    std::vector<std::string>
    commit();

  private:
    std::filesystem::path folder;
    std::filesystem::path stage;
    std::string manifest;
    std::set<std::string> staged;
  };
} // namespace hb_ns
