#include "base/limits.h"
#include "base/text/text.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/units.h>

#include <fmt/core.h>

#include <cmath>

namespace hb_ns
{
  namespace
  {
    struct Unit
    {
      double in_si;
      Dimension dimension;
    };

    struct NamedUnit
    {
      std::string_view name;
      Unit unit;
    };

    namespace d = dimensions;
    constexpr Dimension mass{1, 0, 0};
    constexpr Dimension volume{0, 3, 0};
    constexpr double mm_hg = 133.322387415;

    // clang-format off
    constexpr NamedUnit named_units[] = {
      {"m", {1, d::length}}, {"dm", {0.1, d::length}}, {"cm", {1e-2, d::length}},
      {"mm", {1e-3, d::length}}, {"um", {1e-6, d::length}},
      {"kg", {1, mass}}, {"g", {1e-3, mass}}, {"mg", {1e-6, mass}},
      {"s", {1, d::time}}, {"sec", {1, d::time}}, {"ms", {1e-3, d::time}},
      {"min", {60, d::time}}, {"h", {3600, d::time}}, {"Hz", {1, d::rate}},
      {"L", {1e-3, volume}}, {"dL", {1e-4, volume}}, {"mL", {1e-6, volume}},
      {"cc", {1e-6, volume}}, {"uL", {1e-9, volume}},
      {"N", {1, d::force}}, {"mN", {1e-3, d::force}}, {"uN", {1e-6, d::force}},
      {"dyn", {1e-5, d::force}}, {"dyne", {1e-5, d::force}}, {"dynes", {1e-5, d::force}},
      {"Pa", {1, d::pressure}}, {"mPa", {1e-3, d::pressure}}, {"hPa", {100, d::pressure}},
      {"kPa", {1e3, d::pressure}}, {"MPa", {1e6, d::pressure}}, {"GPa", {1e9, d::pressure}}, {"Ba", {0.1, d::pressure}},
      {"bar", {1e5, d::pressure}}, {"mbar", {100, d::pressure}},
      {"atm", {101325, d::pressure}}, {"Torr", {101325. / 760, d::pressure}},
      {"mmHg", {mm_hg, d::pressure}}, {"cmH2O", {98.0665, d::pressure}},
      {"mmH2O", {9.80665, d::pressure}},
      {"P", {0.1, d::viscosity}}, {"poise", {0.1, d::viscosity}},
      {"cP", {1e-3, d::viscosity}}, {"Pas", {1, d::viscosity}},
      {"mPas", {1e-3, d::viscosity}}, {"WU", {mm_hg * 6e4, d::resistance}},
      {"J", {1, {1, 2, -2}}}, {"erg", {1e-7, {1, 2, -2}}},
      {"W", {1, d::power}}, {"mW", {1e-3, d::power}}, {"uW", {1e-6, d::power}},
      {"nW", {1e-9, d::power}}, {"%", {0.01, d::none}}};

    // clang-format on

    /// Letter case counts only where it tells two units apart, as in mPa and MPa.
    std::optional<Unit>
    find_unit(const std::string_view name)
    {
      std::vector<Unit> similar;
      for (const NamedUnit &named : named_units)
        if (named.name == name)
          return named.unit;
        else if (lower_case(named.name) == lower_case(name))
          similar.push_back(named.unit);
      return similar.size() == 1 ? std::optional(similar[0]) : std::nullopt;
    }

    bool
    take(std::string_view &rest, const std::string_view start)
    {
      const bool found = starts_with(rest, start);
      rest.remove_prefix(found ? start.size() : 0);
      return found;
    }

    /// Takes "^3", "3" or "-1"; 1 if there is no exponent, and 0 if it is broken.
    int
    take_exponent(std::string_view &rest)
    {
      const bool announced = take(rest, "^");
      const int sign = take(rest, "-") ? -1 : 1;
      if (rest.empty() || rest[0] < '1' || rest[0] > '9')
        return announced || sign < 0 ? 0 : 1;
      const int digit = rest[0] - '0';
      rest.remove_prefix(1);
      return starts_with(rest, "1") ? 0 : sign * digit;
    }

    std::optional<Unit>
    take_product(std::string_view &rest, unsigned int depth);

    std::optional<Unit>
    take_factor(std::string_view &rest, const unsigned int depth)
    {
      if (take(rest, "("))
        {
          const auto inner = take_product(rest, depth + 1);
          return take(rest, ")") ? inner : std::nullopt;
        }
      if (starts_with(rest, "1/"))
        {
          take(rest, "1");
          return Unit{1, d::none};
        }
      std::string_view name = rest.substr(0, rest.find_first_of(" *./()^-123456789"));
      if (lower_case(rest.substr(name.size(), 2)) == "2o")
        name = rest.substr(0, name.size() + 2);
      rest.remove_prefix(name.size());
      return find_unit(name);
    }

    /// All that follows a slash divides, so that g/cm s is g/(cm s).
    std::optional<Unit>
    take_product(std::string_view &rest, const unsigned int depth)
    {
      Unit product{1, d::none};
      int sign = 1;
      while (depth < limits::max_nesting)
        {
          while (take(rest, " ") || take(rest, "*") || take(rest, "."))
            ;
          if (rest.empty() || rest[0] == ')')
            return product;
          if (take(rest, "/"))
            {
              sign = -1;
              while (take(rest, " "))
                ;
            }
          const auto factor = take_factor(rest, depth);
          const int exponent = sign * take_exponent(rest);
          if (!factor || exponent == 0)
            break;
          product.in_si *= std::pow(factor->in_si, exponent);
          auto &[m, l, t] = product.dimension;
          m += exponent * factor->dimension.mass;
          l += exponent * factor->dimension.length;
          t += exponent * factor->dimension.time;
          if (std::abs(m) + std::abs(l) + std::abs(t) > 99 ||
              !std::isnormal(product.in_si))
            break;
        }
      return std::nullopt;
    }

    std::optional<Unit>
    parse_unit(std::string text)
    {
      // clang-format off
      const std::pair<const char *, const char *> spellings[] = {
        {"\u00B5", "u"}, {"\u03BC", "u"}, {"·", " "}, {"⋅", " "}, {"\t", " "}, {"**", "^"},
        {"⁻", "-"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"}, {"₂", "2"},
        {"m Hg", "mHg"}, {"m H2O", "mH2O"}};
      // clang-format on
      for (const auto &[from, to] : spellings)
        text = replace_all(text, from, to);
      std::string_view rest = text;
      const auto unit = take_product(rest, 0);
      return rest.empty() ? unit : std::nullopt;
    }

    struct System
    {
      std::string_view name;
      const char *mass, *length, *force, *pressure, *power;
    };

    constexpr System systems[] = {{"cgs", "g", "cm", "dyn", "dyn/cm^2", "erg/s"},
                                  {"mm-g-s", "g", "mm", "uN", "Pa", "nW"},
                                  {"si", "kg", "m", "N", "Pa", "W"}};

    const System &
    find_system(const std::string &name)
    {
      for (const System &system : systems)
        if (same_name(system.name, name))
          return system;
      throw InputError(
        fmt::format("'{}' is no system of units. Choose cgs, mm-g-s or si.", name));
    }
  } // namespace

  std::optional<Dimension>
  dimension_of(const std::string &unit)
  {
    const auto parsed = parse_unit(unit);
    return parsed ? std::optional(parsed->dimension) : std::nullopt;
  }

  Units::Units(const std::string &name)
    : system(find_system(name).name)
  {
  }

  const std::string &
  Units::name() const
  {
    return system;
  }

  double
  Units::size_of(const std::string &unit) const
  {
    const auto parsed = parse_unit(unit);
    if (!parsed)
      throw InputError(objection(unit, d::none));
    const System &base = find_system(system);
    return parsed->in_si /
           (std::pow(find_unit(base.mass)->in_si, parsed->dimension.mass) *
            std::pow(find_unit(base.length)->in_si, parsed->dimension.length));
  }

  std::string
  Units::objection(const std::string &unit, const Dimension &dimension) const
  {
    const auto found = dimension_of(unit);
    if (found == dimension)
      return "";
    if (!found)
      {
        std::vector<std::string> names;
        for (const NamedUnit &named : named_units)
          names.emplace_back(named.name);
        return fmt::format("'{}' is no unit. Compose one as in 'mmHg s/mL' from: {}.",
                           excerpt(unit), join(names));
      }
    if (dimension == d::none)
      return fmt::format("This number has no dimension; remove '{}'.", excerpt(unit));
    return fmt::format("'{}' has the wrong dimension. Use a unit like {}.", excerpt(unit),
                       label(dimension));
  }

  std::string
  Units::label(const Dimension &dimension) const
  {
    const System &base = find_system(system);
    if (dimension == d::pressure)
      return base.pressure;
    if (dimension == d::force)
      return base.force;
    if (dimension == d::power)
      return base.power;
    const bool cgs = system == "cgs";
    if (dimension == d::viscosity)
      return cgs ? "P" : "Pa s";
    if (dimension == d::resistance)
      return cgs ? "dyn s/cm^5" : fmt::format("Pa s/{}^3", base.length);
    if (dimension == d::capacitance)
      return cgs ? "cm^5/dyn" : fmt::format("{}^3/Pa", base.length);

    std::vector<std::string> above, below;
    for (const auto &[name, exponent] :
         {std::pair{base.mass, dimension.mass}, std::pair{base.length, dimension.length},
          std::pair{"s", dimension.time}})
      if (exponent != 0)
        (exponent > 0 ? above : below)
          .push_back(std::abs(exponent) == 1
                       ? name
                       : fmt::format("{}^{}", name, std::abs(exponent)));
    if (below.empty())
      return join(above, " ");
    return (above.empty() ? "1" : join(above, " ")) + "/" +
           (below.size() > 1 ? "(" + join(below, " ") + ")" : below[0]);
  }
} // namespace hb_ns
