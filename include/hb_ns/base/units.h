#pragma once

#include <optional>
#include <string>

namespace hb_ns
{
  /// The exponents of mass, length and time in a physical quantity.
  struct Dimension
  {
    int mass;
    int length;
    int time;

    bool
    operator==(const Dimension &other) const
    {
      return mass == other.mass && length == other.length && time == other.time;
    }
  };

  namespace dimensions
  {
    inline constexpr Dimension none{0, 0, 0};
    inline constexpr Dimension length{0, 1, 0};
    inline constexpr Dimension area{0, 2, 0};
    inline constexpr Dimension time{0, 0, 1};
    inline constexpr Dimension rate{0, 0, -1};
    inline constexpr Dimension velocity{0, 1, -1};
    inline constexpr Dimension flow{0, 3, -1};
    inline constexpr Dimension density{1, -3, 0};
    inline constexpr Dimension viscosity{1, -1, -1};
    inline constexpr Dimension pressure{1, -1, -2};
    inline constexpr Dimension resistance{1, -4, -1};
    inline constexpr Dimension capacitance{-1, 4, 2};
    inline constexpr Dimension force{1, 1, -2};
    inline constexpr Dimension force_density{1, -2, -2};
    inline constexpr Dimension power{1, 2, -3};
  } // namespace dimensions

  /// The dimension of a unit such as "mmHg s/mL", or nothing if it is no unit.
  std::optional<Dimension>
  dimension_of(const std::string &unit);

  /// The system that a case's bare numbers, its data, the solver and the results use.
  class Units
  {
  public:
    /// One of "cgs", "mm-g-s" and "si".
    explicit Units(const std::string &name = "cgs");

    const std::string &
    name() const;

    /// The size of a unit such as "mmHg" or "mL/s" in this system.
    double
    size_of(const std::string &unit) const;

    /// Why `unit` cannot measure `dimension`, as a sentence; empty if it can.
    std::string
    objection(const std::string &unit, const Dimension &dimension) const;

    /// This system's own unit for a dimension, for labels: "dyn/cm^2".
    std::string
    label(const Dimension &dimension) const;

  private:
    std::string system;
  };
} // namespace hb_ns
