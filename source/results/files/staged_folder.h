#pragma once

#include "folder_lock.h"
#include "safe_writing.h"

#include <hb_ns/base/log.h>

#include <set>

namespace hb_ns
{
  /// The files that a manifest such as summary.json lists; none if it is missing or not
  /// ours.
  std::set<std::string>
  files_in_manifest(const std::filesystem::path &manifest);

  /// Completes a commit() in which its process was killed, if there was one.
  void
  finish_commit(const std::filesystem::path &folder);

  /// New results, kept aside until they are complete and dropped if they never are.
  class StagedFolder
  {
  public:
    /// `manifest` is the JSON file that lists all under `files`; unless it is added, it
    /// is written with their checksums, and a file that fails its own is no longer ours.
    /// `inputs` are files that must not be lost, wherever they are.
    StagedFolder(const std::filesystem::path &folder,
                 std::string manifest,
                 const std::vector<std::string> &inputs = {});

    StagedFolder(const StagedFolder &) = delete;
    StagedFolder &
    operator=(const StagedFolder &) = delete;

    ~StagedFolder();

    void
    add(const std::string &file, std::string_view bytes);

    /// Adds an empty file, for write_together().
    StagedFile
    add_empty(const std::string &file);

    /// Adds a file that lies in the folder already, under this or another name.
    void
    adopt(const std::string &file, const std::string &present_name);

    /// That file of the folder is ours, and is outdated by these results.
    void
    supersede(const std::string &file)
    {
      earlier.insert(file);
    }

    const std::set<std::string> &
    files() const
    {
      return staged;
    }

    /**
     * Removes the former results, their manifest first, and moves the new ones in, their
     * manifest last. So the folder never holds files of two runs. Any other file in the
     * way is kept under a new name, as `log` hears.
     */
    void
    commit(Log &log);

  private:
    bool
    is_input(const std::string &file) const;

    std::shared_ptr<FolderLock> lock;
    std::filesystem::path folder;
    std::filesystem::path stage;
    std::string manifest;
    std::set<std::filesystem::path> inputs;
    std::set<std::string> earlier;
    std::set<std::string> staged;
  };
} // namespace hb_ns
