#include "velocity_file.h"

#include "base/text/packed_file.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "mesh/read/point_arrays.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// One point array for each instant, named as in velocity_0.0141.
    std::vector<PointVelocity>
    read_bct_vtp(const std::string &file)
    {
      const PointArrays content = read_point_arrays(file);
      const std::string prefix = "velocity_";
      const auto is_finite = [](const double value) {
        return std::isfinite(value);
      };
      std::map<double, const std::vector<double> *> instants;
      for (const auto &[name, values] : content.arrays)
        if (starts_with(lower_case(name), prefix))
          {
            const auto time = parse_number(name.substr(prefix.size()));
            if (!time || values.size() != 3 * content.points.size() ||
                !std::all_of(values.begin(), values.end(), is_finite) ||
                !instants.emplace(*time, &values).second)
              throw InputError(
                fmt::format("{}: the array '{}' is not a finite velocity at an "
                            "instant of its own. Mend or remove it.",
                            file, name));
          }
      if (instants.empty())
        throw InputError(file +
                         " has no point arrays named like velocity_0.0000. Give the "
                         "bct.vtp that SimVascular wrote.");

      std::vector<PointVelocity> points(content.points.size());
      for (unsigned int p = 0; p < points.size(); ++p)
        {
          points[p].point = content.points[p];
          for (const auto &[time, values] : instants)
            for (unsigned int d = 0; d < 3; ++d)
              {
                points[p].components[d].times.push_back(time);
                points[p].components[d].values.push_back((*values)[3 * p + d]);
              }
        }
      return points;
    }

    /// The numbers of components, instants and nodes; the times; then each node's number
    /// and its velocity at each instant.
    std::vector<PointVelocity>
    read_nodal_values(const Table &table)
    {
      std::vector<double> numbers;
      for (const TableRow &row : table.rows)
        numbers.insert(numbers.end(), row.values.begin(), row.values.end());
      const auto is_count = [](const double number) {
        return number >= 1 && number < 2e9 && number == std::floor(number);
      };
      const double n_times = numbers[1], n_nodes = numbers[2];
      if (numbers[0] != 3 || !is_count(n_times) || !is_count(n_nodes) ||
          numbers.size() != 3 + n_times + n_nodes * (1 + 3 * n_times))
        throw InputError(
          table.file +
          " does not hold what its first line announces: 3 components, at so many times, "
          "of so many nodes. Copy or write it again.");
      auto next = numbers.begin() + 3 + static_cast<std::size_t>(n_times);
      const std::vector<double> times(numbers.begin() + 3, next);
      if (std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) !=
          times.end())
        throw InputError(table.file + " has times that do not rise. Write it again.");
      std::vector<PointVelocity> points(static_cast<std::size_t>(n_nodes));
      for (PointVelocity &point : points)
        {
          if (!is_count(*next))
            throw InputError(
              fmt::format("{} has {} where a node's number should stand. Write it again.",
                          table.file, *next));
          point.node = static_cast<std::size_t>(*next++);
          for (std::size_t n = 0; n < times.size(); ++n)
            for (TimeSeries &series : point.components)
              {
                series.times.push_back(times[n]);
                series.values.push_back(*next++);
              }
        }
      return points;
    }

    /// The numbers of points and instants; then for each point x y z, its number of
    /// instants and its id, and for each instant the velocity and the time.
    std::vector<PointVelocity>
    read_bct_dat(const std::string &file)
    {
      const Table table = read_table(file);
      if (table.rows[0].values.size() == 3)
        return read_nodal_values(table);
      auto row = table.rows.begin();
      const auto next = [&](const std::size_t fewest, const std::size_t most,
                            const char *content) -> const TableRow & {
        if (row == table.rows.end())
          throw InputError(fmt::format(
            "{} ends where {} should follow. Copy or write it again.", file, content));
        if (row->values.size() < fewest || row->values.size() > most)
          throw InputError(fmt::format("{}: expected {}, as in SimVascular's bct.dat.",
                                       file_and_line(file, row->line), content));
        return *row++;
      };

      const double n_points = next(2, 2, "the numbers of points and instants").values[0];
      std::vector<PointVelocity> points;
      while (points.size() < n_points)
        {
          const std::vector<double> &head =
            next(4, 5, "a point's x, y, z and number of instants").values;
          std::array<Table, 3> components = {Table{file, {}}, Table{file, {}},
                                             Table{file, {}}};
          while (components[0].rows.size() < head[3])
            {
              const TableRow &instant = next(4, 4, "a velocity and its time");
              for (unsigned int d = 0; d < 3; ++d)
                components[d].rows.push_back(
                  {instant.line, {instant.values[3], instant.values[d]}});
            }
          points.push_back({{{head[0], head[1], head[2]}},
                            {to_time_series(components[0]), to_time_series(components[1]),
                             to_time_series(components[2])}});
        }
      if (row != table.rows.end())
        throw InputError(
          fmt::format("{}: the file goes on after the {} points that its first "
                      "line announces. Correct that line.",
                      file_and_line(file, row->line), n_points));
      return points;
    }
  } // namespace

  std::vector<PointVelocity>
  read_velocity_file(const std::string &file)
  {
    return extension_of(file) == ".vtp" ? read_bct_vtp(file) : read_bct_dat(file);
  }
} // namespace hb_ns
