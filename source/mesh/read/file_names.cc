#include "base/text/text.h"
#include "readers.h"

#include <algorithm>
#include <filesystem>

namespace hb_ns
{
  std::vector<std::string>
  files_in(const std::string &folder, const std::vector<std::string> &endings)
  {
    std::vector<std::string> files;
    std::error_code error;
    for (const auto &entry :
         std::filesystem::directory_iterator(folder.empty() ? "." : folder, error))
      {
        const std::string name = lower_case(entry.path().filename().string());
        for (const std::string &ending : endings)
          // macOS leaves a hidden twin of each file in archives.
          if (ends_with(name, ending) && name[0] != '.')
            files.push_back(folder / entry.path().filename());
      }
    std::sort(files.begin(), files.end());
    return files;
  }

  std::string
  extension_of(const std::string &file)
  {
    return lower_case(std::filesystem::path(file).extension().string());
  }
} // namespace hb_ns
