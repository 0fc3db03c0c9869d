#include <hb_ns/base/log.h>

#include <algorithm>
#include <iostream>

namespace hb_ns
{
  Log::Log(const bool shown)
    : shown(shown)
  {
  }

  void
  Log::print(const std::string &line)
  {
    all_text += line + '\n';
    if (shown)
      std::cout << line << std::endl;
  }

  void
  Log::warn(const std::string &message)
  {
    if (std::find(all_warnings.begin(), all_warnings.end(), message) !=
        all_warnings.end())
      return;
    all_warnings.push_back(message);
    print("Warning: " + message);
  }

  const std::string &
  Log::text() const
  {
    return all_text;
  }

  const std::vector<std::string> &
  Log::warnings() const
  {
    return all_warnings;
  }
} // namespace hb_ns
