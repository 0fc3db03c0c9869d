#include "outlet_files.h"

#include "base/text/text.h"
#include "base/text/text_file.h"
#include "spectral/time_series.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace hb_ns
{
  namespace
  {
    struct OutletBlock
    {
      std::string place;
      std::string name;
      std::vector<double> parameters;
      TimeSeries series;
    };

    /// After a first line, each outlet has its number of rows, its parameters and its
    /// rows.
    std::vector<OutletBlock>
    read_blocks(const std::string &file, const unsigned int n_parameters)
    {
      const Table table = read_table(file, Labels::keep);
      auto row = table.rows.begin();
      const auto next = [&](const std::size_t n_values,
                            const std::string &what) -> const TableRow & {
        if (row == table.rows.end())
          throw InputError(
            fmt::format("{} ends where {} should follow. Complete it.", file, what));
        if (row->values.size() != n_values)
          throw InputError(fmt::format(
            "{}: expected {} here. Check this line and the outlet's number of rows.",
            file_and_line(file, row->line), what));
        return *row++;
      };

      next(1, "the largest number of rows");
      std::vector<OutletBlock> blocks;
      while (row != table.rows.end())
        {
          OutletBlock &block = blocks.emplace_back();
          block.place = file_and_line(file, row->line);
          const double n_rows = next(1, "an outlet's number of rows").values[0];
          if (n_rows < 1 || n_rows != std::floor(n_rows))
            throw InputError(fmt::format("{}: {} is no number of rows. Correct it.",
                                         block.place, n_rows));
          if (row != table.rows.end() && row->values.empty())
            block.name = (row++)->label;
          while (block.parameters.size() < n_parameters)
            block.parameters.push_back(
              next(1, fmt::format("parameter {} of {}", block.parameters.size() + 1,
                                  n_parameters))
                .values[0]);
          Table rows{file, {}};
          while (rows.rows.size() < n_rows)
            rows.rows.push_back(next(2, "a time and a pressure"));
          block.series = to_time_series(rows);
        }
      return blocks;
    }

    /// One block for each outlet: by name if the file has their names, else in order.
    std::vector<OutletBlock>
    blocks_for(const ImportedOutlets &outlets,
               ImportedCase &imported,
               const std::string &name,
               const unsigned int n_parameters)
    {
      const std::string file = imported.locate(name);
      std::vector<OutletBlock> blocks = read_blocks(file, n_parameters);
      imported.sources.push_back(name);
      if (blocks.size() != outlets.size())
        throw InputError(
          fmt::format("{} has {} outlets, but solver.inp lists {}. Make them agree.",
                      file, blocks.size(), outlets.size()));

      std::vector<OutletBlock> by_name;
      for (const ImportedCondition *outlet : outlets)
        if (const auto block = std::find_if(
              blocks.begin(), blocks.end(),
              [&](const auto &b) { return same_name(b.name, outlet->name); });
            block != blocks.end())
          by_name.push_back(*block);
      return by_name.size() == blocks.size() ? by_name : blocks;
    }

    /// Inverts the circuit's formulas for q, p and b. False if no circuit has these.
    bool
    set_coronary_circuit(ImportedCondition &outlet, std::vector<double> c)
    {
      const double p0 = c[3];
      for (double &coefficient : c)
        coefficient /= p0;
      const double q0 = c[0], q1 = c[1], q2 = c[2], p1 = c[4], p2 = c[5], b1 = c[7];

      // Without p2 there is one time constant, and Ram can be merged into its neighbour.
      const double ra = p2 > 0 ? q2 / p2 : p1 > 0 ? q1 / p1 : 0;
      const double ca = (p1 - b1) / (q0 - ra);
      const double ram = p2 > 0 ? p2 / (ca * b1) : 0;
      const double rv = q0 - ra - ram;
      const double cim = b1 / rv;
      for (const double value : {ra, ca, ram, rv, cim})
        if (!std::isfinite(value) || value < 0)
          return false;
      outlet.set("Arterial resistance", ra);
      outlet.set("Arterial capacitance", ca);
      outlet.set("Microvascular resistance", ram);
      outlet.set("Intramyocardial capacitance", cim);
      outlet.set("Venous resistance", rv);

      // Six coefficients give five values, so the others are a check, to the file's
      // digits.
      return std::abs(ra * p1 + b1 * ram - q1) <= 1e-3 * q1 &&
             std::abs(ra * p2 - q2) <= 1e-3 * q2 && p2 >= 0 && c[6] == 0 && c[8] == 0;
    }
  } // namespace

  void
  import_rcr_outlets(ImportedCase &imported, const ImportedOutlets &outlets)
  {
    const std::vector<OutletBlock> blocks = blocks_for(outlets, imported, "rcrt.dat", 3);
    for (std::size_t i = 0; i < outlets.size(); ++i)
      {
        outlets[i]->settings = {{"Type", "rcr"}};
        outlets[i]->set("Proximal resistance", blocks[i].parameters[0]);
        outlets[i]->set("Capacitance", blocks[i].parameters[1]);
        outlets[i]->set("Distal resistance", blocks[i].parameters[2]);
        outlets[i]->set_series(blocks[i].series, "Distal pressure",
                               "Distal pressure table");
      }
  }

  void
  import_coronary_outlets(ImportedCase &imported, const ImportedOutlets &outlets)
  {
    // Nine coefficients, then two initial slopes that a periodic flow has forgotten.
    const std::vector<OutletBlock> blocks = blocks_for(outlets, imported, "cort.dat", 11);
    for (std::size_t i = 0; i < outlets.size(); ++i)
      {
        outlets[i]->settings = {{"Type", "coronary"}};
        if (set_coronary_circuit(*outlets[i], blocks[i].parameters))
          outlets[i]->set_series(blocks[i].series, "Intramyocardial pressure", "Table");
        else
          imported.leave_open(*outlets[i],
                              "no coronary circuit has the coefficients at " +
                                blocks[i].place);
      }
  }
} // namespace hb_ns
