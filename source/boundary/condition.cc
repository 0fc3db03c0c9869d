#include <hb_ns/boundary/condition.h>

#include <algorithm>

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
    // A condition's second file has entries of its own.
    const bool is_second =
      std::any_of(entries.begin(), entries.end(),
                  [](const Entry &entry) { return entry.name == "Column"; });
    const std::string column = is_second ? formula + " column" : "Column";
    entries.push_back(
      {column, "",
       "The column of values in '" + file +
         "', by name or by number from 1. In a workbook, Sheet! may precede it."});
    entries.push_back(
      {column + " units", "",
       "The units of its times, its values or both, separated by a comma. "
       "By default those of its headings, or else s and that of Units."});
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
