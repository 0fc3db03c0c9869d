#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  /// What stands above a column, as in "Flow (L/min)", "t/ms" or "p_mmHg".
  struct Heading
  {
    explicit Heading(const std::string &text = "");

    /// By its unit, or by its name in one of several languages.
    bool
    is_time() const;

    /// Whether the column only numbers the rows.
    bool
    is_counter() const;

    std::string text;
    /// Without the unit.
    std::string name;
    /// As Units knows it; empty if there is none.
    std::string unit;
    /// What looks like a unit, but is none that we know.
    std::string unknown_unit;
  };

  /// A unit of time, flow, pressure or speed, respelt as Units knows it; else empty.
  std::string
  heading_unit(const std::string &text);

  /// The units that a title names, without those of its own numbers, as in "TR 40 ms".
  std::vector<std::string>
  units_in_title(const std::string &title);

  /// The ways to cut a line of headings, the likeliest first.
  std::vector<std::vector<std::string>>
  ways_to_cut_headings(const std::string &line);
} // namespace hb_ns
