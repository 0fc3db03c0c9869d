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

  /// A name for a file that is in the way.
  std::string
  spare_name(const std::filesystem::path &file);

  /// Renames it so, and returns that name.
  std::string
  move_aside(const std::filesystem::path &file);

  void
  move_file(const std::filesystem::path &from, const std::filesystem::path &to);

  /// Also makes the folders that lead to it.
  std::error_code
  write_bytes(const std::filesystem::path &file, std::string_view bytes, bool to_disk);

  /// Makes an error in writing a file an InputError.
  void
  require_success(const std::error_code &error, const std::filesystem::path &file);

  /// A broken link counts too.
  bool
  is_present(const std::filesystem::path &path);
} // namespace hb_ns
