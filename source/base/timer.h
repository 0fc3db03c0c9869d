#pragma once

#include <memory>
#include <string>

namespace hb_ns
{
  /// This rank's wall time by section: dealii::TimerOutput behind a light header.
  class Timer
  {
  public:
    /// Counts its own lifetime towards a section.
    class Scope
    {
    public:
      Scope(Timer &timer, std::string section);
      Scope(const Scope &) = delete;
      Scope &
      operator=(const Scope &) = delete;
      ~Scope();

    private:
      Timer &timer;
      std::string section;
    };

    Timer();
    ~Timer();

    double
    seconds() const;

    std::string
    table() const;

  private:
    struct Sections;
    std::unique_ptr<Sections> sections;
  };
} // namespace hb_ns
