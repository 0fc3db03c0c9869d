#include "folder_lock.h"

#include "safe_writing.h"

#include <hb_ns/base/exceptions.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <map>
#include <thread>

namespace hb_ns
{
  std::shared_ptr<FolderLock>
  FolderLock::take(const std::filesystem::path &folder)
  {
    static std::map<std::filesystem::path, std::weak_ptr<FolderLock>> held;
    std::error_code error;
    const bool is_new = std::filesystem::create_directories(folder, error);
    require_success(error, folder);
    std::weak_ptr<FolderLock> &place = held[std::filesystem::canonical(folder)];
    std::shared_ptr<FolderLock> lock = place.lock();
    if (!lock)
      place = lock = std::shared_ptr<FolderLock>(new FolderLock(folder, is_new));
    return lock;
  }

  FolderLock::FolderLock(const std::filesystem::path &folder, const bool made_folder)
    : file(std::filesystem::canonical(folder) / ".hb_ns-lock")
    , made_folder(made_folder)
  {
    // The processes of a run that was just killed may take a moment to go.
    for (unsigned int attempt = 0; attempt < 20; ++attempt)
      {
        descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        require_success({descriptor < 0 ? errno : 0, std::generic_category()}, file);
        // Some file systems have no locks. A former holder may have removed the file
        // meanwhile.
        struct stat own = {}, named = {};
        if ((flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
            fstat(descriptor, &own) == 0 && stat(file.c_str(), &named) == 0 &&
            own.st_ino == named.st_ino)
          return;
        close(descriptor);
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
      }
    throw InputError("Another run is writing to " + folder.string() +
                     ". Wait for it, or choose another folder with --output.");
  }

  FolderLock::~FolderLock()
  {
    unlink(file.c_str());
    close(descriptor);
    if (made_folder)
      rmdir(file.parent_path().c_str());
  }
} // namespace hb_ns
