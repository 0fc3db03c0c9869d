#pragma once

#include "equations/cell_integral.h"

#include <map>
#include <set>
#include <tuple>
#include <vector>

namespace hb_ns::benchmark
{
  /**
   * A number that records the operations which made it. Like a compiler, the count takes
   * a repeated operation once, and leaves out those that no result needs.
   */
  struct Traced
  {
    /// Its kind, its two operands or -1, and a constant.
    using Operation = std::tuple<char, int, int, double>;

    static Traced
    made_by(const Operation &operation)
    {
      static std::map<Operation, int> known;
      const auto [place, is_new] = known.emplace(operation, operations.size());
      if (is_new)
        operations.push_back(operation);
      return {place->second};
    }

    static Traced
    input()
    {
      return made_by({'i', -1, -1, operations.size()});
    }

    void
    collect(std::set<int> &needed) const
    {
      if (number >= 0 && std::get<0>(operations[number]) != 'i' &&
          needed.insert(number).second)
        {
          Traced{std::get<1>(operations[number])}.collect(needed);
          Traced{std::get<2>(operations[number])}.collect(needed);
        }
    }

    Traced &
    operator+=(const Traced &other)
    {
      return *this = *this + other;
    }

    friend Traced
    operator+(const Traced &a, const Traced &b)
    {
      return made_by(
        {'+', std::min(a.number, b.number), std::max(a.number, b.number), 0});
    }

    friend Traced
    operator-(const Traced &a, const Traced &b)
    {
      return made_by({'-', a.number, b.number, 0});
    }

    friend Traced
    operator*(const Traced &a, const Traced &b)
    {
      return made_by(
        {'*', std::min(a.number, b.number), std::max(a.number, b.number), 0});
    }

    friend Traced
    operator+(const Traced &a, const double b)
    {
      return made_by({'+', a.number, -1, b});
    }

    friend Traced
    operator*(const double a, const Traced &b)
    {
      return made_by({'*', b.number, -1, a});
    }

    friend Traced
    inverse_sqrt(const Traced &a)
    {
      return made_by({'r', a.number, -1, 0});
    }

    inline static std::vector<Operation> operations;
    int number;
  };
} // namespace hb_ns::benchmark

template <>
struct hb_ns::ScalarOf<hb_ns::benchmark::Traced>
{
  using Type = double;
};

namespace hb_ns::benchmark
{
  /// The operations for one cell and instant. `output` takes the part of a row that is
  /// kept.
  template <typename Number, typename Input, typename Output>
  std::size_t
  count_operations(const Input &input,
                   const Output &output,
                   const bool at_centre_only = false)
  {
    CellValues<Number> values;
    for (unsigned int a = 0; a < 4; ++a)
      {
        values.velocity[a] = {{input(), input(), input()}};
        values.pressure[a] = input();
        values.acceleration[a] = {{input(), input(), input()}};
      }
    const CellGeometry<double> cell =
      cell_geometry(std::array{Point{}, Point{{1.1, 0.13, 0.27}},
                               Point{{0.31, 1.7, 0.19}}, Point{{0.23, 0.41, 1.3}}});
    const FormConstants<double> constants{1.06, 0.04, 36, 0.2};
    const CellValues<Number> rows =
      at_centre_only
        ? integrate_at_centre<Rheology::newtonian>(cell, values, 0.04, constants)
        : integrate_cell<Rheology::newtonian>(cell, values, values.velocity, 0.04,
                                              constants);

    std::set<int> needed;
    for (unsigned int a = 0; a < 4; ++a)
      for (const Number &row :
           {rows.velocity[a][0], rows.velocity[a][1], rows.velocity[a][2],
            rows.pressure[a], rows.acceleration[a][0], rows.acceleration[a][1],
            rows.acceleration[a][2]})
        (Traced::input() + output(row)).collect(needed);
    return needed.size();
  }
} // namespace hb_ns::benchmark
