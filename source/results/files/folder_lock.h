#pragma once

#include <filesystem>
#include <memory>

namespace hb_ns
{
  /// While it lives, no other process writes results into a folder.
  class FolderLock
  {
  public:
    /// Makes the folder. It is an InputError if another process has it; within one, locks
    /// are shared.
    static std::shared_ptr<FolderLock>
    take(const std::filesystem::path &folder);

    FolderLock(const FolderLock &) = delete;
    FolderLock &
    operator=(const FolderLock &) = delete;

    /// Removes the folder too, if it made it and nothing was put in.
    ~FolderLock();

  private:
    FolderLock(const std::filesystem::path &folder, bool made_folder);

    std::filesystem::path file;
    bool made_folder;
    int descriptor = -1;
  };
} // namespace hb_ns
