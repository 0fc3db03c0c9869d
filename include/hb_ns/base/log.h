#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  /// What a run tells its user: shown at once, and kept for log.txt and summary.json.
  class Log
  {
  public:
    /// A log that is not `shown` only keeps its text, as on every rank but the first.
    explicit Log(bool shown = false);

    void
    print(const std::string &line);

    /// A doubt about the result. Saying the same thing twice counts once.
    void
    warn(const std::string &message);

    const std::string &
    text() const;

    const std::vector<std::string> &
    warnings() const;

  private:
    bool shown;
    std::string all_text;
    std::vector<std::string> all_warnings;
  };
} // namespace hb_ns
