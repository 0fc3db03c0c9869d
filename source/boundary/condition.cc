#include <hb_ns/boundary/condition.h>

namespace hb_ns
{
  Entries
  WaveformEntries::after(Entries entries) const
  {
    entries.push_back({formula, default_value,
                       description + " A constant, or an expression in t and T."});
    entries.push_back({file, "",
                       "Instead of '" + formula +
                         "': a file with rows of time and value over one period.",
                       Entry::Kind::path});
    entries.push_back({table, "",
                       "Instead of '" + file +
                         "': its rows, separated by semicolons, as in 0 5; 0.4 9; 1 5."});
    return entries;
  }

  WaveformEntries
  distal_pressure_entries()
  {
    return {"Distal pressure",
            "Distal pressure waveform",
            "Distal pressure table",
            dimensions::pressure,
            "The pressure that the outlet drains to.",
            "0"};
  }

  double
  ConditionInput::resistance(const std::string &entry)
  {
    return section().quantity(entry, dimensions::resistance, units(),
                              Range::non_negative) /
           share();
  }

  double
  ConditionInput::capacitance(const std::string &entry)
  {
    return section().quantity(entry, dimensions::capacitance, units(),
                              Range::non_negative) *
           share();
  }
} // namespace hb_ns
