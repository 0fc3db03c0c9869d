#include "timer.h"

#include <deal.II/base/timer.h>

#include <sstream>

namespace hb_ns
{
  struct Timer::Sections
  {
    std::ostringstream text;
    dealii::Timer clock;
    dealii::TimerOutput output{text, dealii::TimerOutput::never,
                               dealii::TimerOutput::wall_times};
  };

  Timer::Scope::Scope(Timer &timer, std::string section)
    : timer(timer)
    , section(std::move(section))
  {
    timer.sections->output.enter_subsection(this->section);
  }

  Timer::Scope::~Scope()
  {
    timer.sections->output.leave_subsection(section);
  }

  Timer::Timer()
    : sections(std::make_unique<Sections>())
  {
  }

  Timer::~Timer() = default;

  double
  Timer::seconds() const
  {
    return sections->clock.wall_time();
  }

  std::string
  Timer::table() const
  {
    sections->text.str("");
    sections->output.print_summary();
    const std::string text = sections->text.str();
    const std::size_t first = text.find('+');
    return text.substr(first, text.rfind('+') + 1 - first);
  }
} // namespace hb_ns
