#include "safe_writing.h"

#include "base/parallel/rows.h"

#include <hb_ns/base/exceptions.h>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

namespace hb_ns
{
  namespace fs = std::filesystem;

  namespace
  {

    std::error_code
    last_error()
    {
      return {errno, std::generic_category()};
    }

    std::error_code
    write_at(const int descriptor, std::string_view bytes, std::size_t place)
    {
      while (!bytes.empty())
        {
          const ssize_t n_written = pwrite(descriptor, bytes.data(), bytes.size(), place);
          if (n_written < 0 && errno != EINTR)
            return last_error();
          bytes.remove_prefix(std::max<ssize_t>(n_written, 0));
          place += std::max<ssize_t>(n_written, 0);
        }
      return {};
    }
  } // namespace

  void
  require_success(const std::error_code &error, const fs::path &file)
  {
    if (error)
      throw InputError(fmt::format("Cannot write {}: {}. Make room, or choose another "
                                   "folder with --output. Earlier results are kept.",
                                   file.string(), error.message()));
  }

  bool
  is_present(const fs::path &path)
  {
    std::error_code unknown;
    return fs::exists(fs::symlink_status(path, unknown));
  }

  std::error_code
  write_bytes(const fs::path &file, const std::string_view bytes, const bool to_disk)
  {
    std::error_code error;
    if (file.has_parent_path())
      fs::create_directories(file.parent_path(), error);
    std::FILE *stream = error ? nullptr : std::fopen(file.c_str(), "wb");
    if (!stream)
      return error ? error : last_error();
    if (std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size() ||
        std::fflush(stream) != 0 || (to_disk && fsync(fileno(stream)) != 0))
      error = last_error();
    if (std::fclose(stream) != 0 && !error)
      error = last_error();
    return error;
  }

  void
  move_file(const fs::path &from, const fs::path &to)
  {
    std::error_code error;
    fs::rename(from, to, error);
    require_success(error, to);
  }

  namespace
  {
    /// Renames the partial file, or removes it after an error.
    void
    finish_file(const std::string &partial,
                const std::error_code &error,
                const std::string &file)
    {
      if (error)
        std::remove(partial.c_str());
      require_success(error, file);
      move_file(partial, file);

      // The new name survives a power cut only once its folder is on the disk too.
      const int folder = open(fs::absolute(file).parent_path().c_str(), O_RDONLY);
      if (folder >= 0)
        {
          fsync(folder);
          close(folder);
        }
    }
  } // namespace

  std::string
  spare_name(const fs::path &file)
  {
    std::string name = file.string() + ".kept";
    for (unsigned int i = 2; is_present(name); ++i)
      name = fmt::format("{}.kept-{}", file.string(), i);
    return name;
  }

  std::string
  move_aside(const fs::path &file)
  {
    std::string name = spare_name(file);
    move_file(file, name);
    return name;
  }

  void
  require_writable_folder(const std::string &folder)
  {
    fs::path existing = fs::absolute(folder);
    while (!is_present(existing))
      existing = existing.parent_path();
    std::error_code error;
    if (!fs::is_directory(existing, error))
      error = std::make_error_code(std::errc::not_a_directory);
    else if (access(existing.c_str(), W_OK | X_OK) != 0)
      error = last_error();
    else if (fs::space(existing, error).capacity == 0 && !error)
      // Such as /proc, which even root cannot write to.
      error = std::make_error_code(std::errc::read_only_file_system);
    if (error)
      throw InputError(fmt::format("Cannot write results to {} ({}: {}). Choose another "
                                   "folder with --output or Output/Directory.",
                                   folder, existing.string(), error.message()));
  }

  void
  write_atomically(const std::string &file, const std::string_view bytes)
  {
    const std::string partial = file + ".partial";
    finish_file(partial, write_bytes(partial, bytes, true), file);
  }

  void
  write_atomically(MPI_Comm communicator,
                   const std::string &file,
                   const std::size_t n_bytes,
                   const std::function<bool(const std::string &)> &write)
  {
    const std::string partial = file + ".partial";
    mpi::on_root(communicator, [&] {
      std::error_code error = write_bytes(partial, "", false);
      if (!error)
        {
          const int descriptor = open(partial.c_str(), O_WRONLY);
          error = {posix_fallocate(descriptor, 0, n_bytes), std::generic_category()};
          close(descriptor);
        }
      if (error)
        finish_file(partial, error, file);
    });

    const bool has_failed = mpi::any(communicator, !write(partial));
    mpi::on_root(communicator, [&] {
      finish_file(
        partial,
        has_failed ? std::make_error_code(std::errc::io_error) : std::error_code(), file);
    });
  }

  void
  write_together(MPI_Comm communicator,
                 StagedFile file,
                 const std::vector<std::string> &parts)
  {
    mpi::broadcast(communicator, file.path);
    mpi::broadcast(communicator, file.final_path);
    std::vector<std::size_t> places;
    std::size_t end = 0;
    for (const std::string &part : parts)
      {
        const std::vector<std::size_t> starts = rank_starts(communicator, part.size());
        places.push_back(end + starts[mpi::rank(communicator)]);
        end += starts.back();
      }

    mpi::collectively(communicator, [&] {
      const int descriptor = open(file.path.c_str(), O_WRONLY);
      std::error_code error = descriptor < 0 ? last_error() : std::error_code();
      for (std::size_t i = 0; i < parts.size() && !error; ++i)
        error = write_at(descriptor, parts[i], places[i]);
      if (descriptor >= 0 && close(descriptor) != 0 && !error)
        error = last_error();
      require_success(error, file.final_path);
    });
  }

} // namespace hb_ns
