#include "sweep_plan.h"

#include "base/limits.h"
#include "base/parameters/quantity_text.h"
#include "base/text/csv.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "mesh/image/image.h"
#include "mesh/read/files.h"
#include "mesh/read/surface_files.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

namespace hb_ns
{
  namespace
  {
    using Cases = std::vector<std::vector<std::string>>;

    /// Commas within brackets or quotation marks belong to their item.
    std::vector<std::string>
    split_items(const std::string &list)
    {
      std::vector<std::string> items(1);
      int depth = 0;
      bool is_quoted = false;
      for (const char letter : list)
        {
          is_quoted = is_quoted != (letter == '"');
          if (!is_quoted)
            depth += (letter == '(' ? 1 : 0) - (letter == ')' ? 1 : 0);
          if (letter == ',' && depth == 0 && !is_quoted)
            items.emplace_back();
          else
            items.back() += letter;
        }
      return items;
    }

    std::optional<double>
    leading_number(const std::string &value)
    {
      return parse_typed_number(number_and_unit(value).first);
    }

    /// The values of a range, or just the item if it is none.
    std::vector<std::string>
    expand_item(const std::string &item, const std::string &origin)
    {
      const std::vector<std::string> parts = split(item, ':');
      if (parts.size() < 2 || !parse_number(parts[0]) || !leading_number(parts[1]))
        return {unquote(item)};

      const double first = *parse_number(parts[0]);
      const std::optional<double> last = parse_number(parts[1]);
      const std::optional<double> step =
        parts.size() == 3 ? leading_number(parts[2]) : std::nullopt;
      const double n_steps = last && step ? (*last - first) / *step : -1;
      if (!(n_steps >= 0 && n_steps < limits::max_sweep_cases &&
            std::abs(n_steps - std::round(n_steps)) < 1e-6))
        throw InputError(
          fmt::format("{}: \"{}\" is no range. Write FIRST:LAST:STEP, with a step that "
                      "lands on LAST within {} cases, as in 3:5:0.5 mPa s.",
                      origin, trim(item), limits::max_sweep_cases));

      const std::string unit = number_and_unit(parts[2]).second;
      std::vector<std::string> values;
      for (long i = 0; i <= std::lround(n_steps); ++i)
        {
          const double value = first + i * *step;
          values.push_back(trim(fmt::format(
            "{:.12g} {}", std::abs(value) < 1e-12 * std::abs(*step) ? 0 : value, unit)));
        }
      return values;
    }

    void
    add_entry(SweepPlan &plan, const std::string &entry, const std::string &origin)
    {
      if (same_name(entry, "Output/Directory"))
        throw InputError(origin + ": a sweep names its cases' folders itself. Use "
                                  "--output for the folder that holds them.");
      for (const std::string &other : plan.entries)
        if (same_name(entry, other))
          throw InputError(
            fmt::format("{}: \"{}\" is varied twice. Give all its values in one place.",
                        origin, entry));
      plan.entries.push_back(entry);
      plan.origins.push_back(origin);
    }

    void
    combine(SweepPlan &plan, const Cases &additions, const std::string &origin)
    {
      if (plan.cases.size() * additions.size() > limits::max_sweep_cases)
        throw InputError(fmt::format("{}: that makes over {} cases. Split the sweep.",
                                     origin, limits::max_sweep_cases));
      std::set<std::vector<std::string>> seen;
      for (const auto &addition : additions)
        if (!seen.insert(addition).second)
          throw InputError(
            fmt::format("{}: \"{}\" comes twice. Take one out.", origin, join(addition)));

      Cases combined;
      for (const auto &start : plan.cases)
        for (const auto &addition : additions)
          {
            combined.push_back(start);
            combined.back().insert(combined.back().end(), addition.begin(),
                                   addition.end());
          }
      plan.cases = std::move(combined);
    }

    /// Tells the row of entries from titles above it.
    bool
    is_entry_path(const std::string &cell)
    {
      const std::vector<std::string> parts = split(lower_case(cell), '/');
      return same_name(cell, "Units") ||
             (parts.size() > 1 &&
              is_among(parts[0], "mesh fluid time boundaries network sources "
                                 "stabilization solver transport output"));
    }

    void
    add_rows(SweepPlan &plan, const std::string &file)
    {
      const std::vector<TextRow> rows = read_csv(file, is_entry_path);
      if (rows.size() < 2 || rows[0].cells.empty())
        throw InputError(file + ": there is no case. Give a row of entries such as "
                                "Fluid/Viscosity, then a row for each case.");
      for (const std::string &entry : rows[0].cells)
        add_entry(plan, entry, file);
      Cases cases;
      for (auto row = rows.begin() + 1; row != rows.end(); ++row)
        {
          if (std::count(row->cells.begin(), row->cells.end(), "") > 0)
            throw InputError(file_and_line(file, row->line) +
                             ": a cell is empty. Give every entry a value.");
          cases.push_back(row->cells);
        }
      combine(plan, cases, file);
    }

    void
    add_patients(SweepPlan &plan, const std::string &folder)
    {
      std::vector<std::string> endings = image_endings();
      for (const std::string &ending : surface_endings())
        endings.push_back(ending);
      Cases cases;
      for (const std::filesystem::path file : files_in(folder, endings))
        cases.push_back({file.filename()});
      if (cases.empty())
        throw InputError(
          fmt::format("{} holds no mask or surface ({}). For files in several folders, "
                      "give a table with the column Mesh/File.",
                      folder, join(endings)));
      add_entry(plan, "Mesh/File", folder);
      combine(plan, cases, folder);
    }

    void
    add_variation(SweepPlan &plan, const std::string &variation)
    {
      const std::string origin = fmt::format("--vary \"{}\"", excerpt(variation));
      const std::size_t equals = variation.find('=');
      std::vector<std::string> values;
      for (const std::string &item :
           split_items(equals == std::string::npos ? "" : variation.substr(equals + 1)))
        {
          if (trim(item).empty())
            throw InputError(
              origin +
              " lacks a value. Write it as in --vary \"Fluid/Viscosity=0.03,0.04\".");
          for (const std::string &value : expand_item(item, origin))
            values.push_back(value);
        }
      if (const std::string problem = objection_to_mixed_units(values); !problem.empty())
        throw InputError(origin + ": " + problem);
      Cases cases;
      cases.reserve(values.size());
      for (const std::string &value : values)
        cases.push_back({value});
      add_entry(plan, trim(variation.substr(0, equals)), origin);
      combine(plan, cases, origin);
    }
  } // namespace

  Section
  SweepPlan::parameters_of(const std::size_t index, Section parameters) const
  {
    // A path in a table leads from there. If nothing is there, it leads from the case, as
    // those of --vary do.
    for (unsigned int i = 0; i < entries.size(); ++i)
      if (std::error_code unknown; std::filesystem::is_directory(origins[i], unknown))
        parameters.set(entries[i], cases[index][i], origins[i],
                       origins[i] + '/' + cases[index][i]);
      else if (std::filesystem::is_regular_file(origins[i], unknown) &&
               std::filesystem::exists(path_beside(origins[i], unquote(cases[index][i])),
                                       unknown))
        parameters.set(entries[i], cases[index][i], origins[i], origins[i]);
      else
        parameters.set(entries[i], cases[index][i], origins[i]);
    return parameters;
  }

  double
  SweepPlan::distance(const std::size_t first, const std::size_t second) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < entries.size(); ++i)
      if (cases[first][i] != cases[second][i])
        {
          const auto a = leading_number(cases[first][i]);
          const auto b = leading_number(cases[second][i]);
          sum += a && b && *a != *b ? std::pow((*a - *b) / ranges[i], 2) : 1;
        }
    return std::sqrt(sum);
  }

  bool
  SweepPlan::have_same_mesh(const std::size_t first, const std::size_t second) const
  {
    for (unsigned int i = 0; i < entries.size(); ++i)
      if (cases[first][i] != cases[second][i])
        if (const std::vector<std::string> names = split(entries[i], '/');
            same_name(names[0], "Units") ||
            (same_name(names[0], "Mesh") && !same_name(names.back(), "Wall offset")))
          return false;
    return true;
  }

  bool
  SweepPlan::has_own_mesh(const std::size_t index) const
  {
    for (std::size_t other = 0; other < cases.size(); ++other)
      if (other != index && have_same_mesh(index, other))
        return false;
    return true;
  }

  bool
  SweepPlan::is_cohort() const
  {
    return std::any_of(entries.begin(), entries.end(), [](const std::string &entry) {
      return same_name(entry, "Mesh/File");
    });
  }

  SweepPlan
  plan_sweep(const std::vector<std::string> &variations, const std::string &cases)
  {
    if (variations.empty() && cases.empty())
      throw InputError("The sweep varies nothing. Add --vary "
                       "\"Fluid/Viscosity=0.03,0.04\" or --cases FILE.csv.");
    SweepPlan plan{{}, {}, Cases(1), {}};
    if (std::error_code unknown; std::filesystem::is_directory(cases, unknown))
      add_patients(plan, cases);
    else if (!cases.empty())
      add_rows(plan, cases);
    for (const std::string &variation : variations)
      add_variation(plan, variation);

    for (unsigned int i = 0; i < plan.entries.size(); ++i)
      {
        std::set<double> numbers;
        for (const auto &values : plan.cases)
          if (const auto number = leading_number(values[i]))
            numbers.insert(*number);
        plan.ranges.push_back(numbers.empty() ? 0 : *numbers.rbegin() - *numbers.begin());
      }
    return plan;
  }
} // namespace hb_ns
