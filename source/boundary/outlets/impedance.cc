#include "spectral/time_series.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/boundary/outlet_model.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Rows of harmonic number, real part and imaginary part.
    std::vector<Complex>
    listed_harmonics(const Table &table)
    {
      std::vector<Complex> harmonics;
      for (const TableRow &row : table.rows)
        {
          const auto refuse = [&](const std::string &problem) {
            throw InputError(
              fmt::format("{}, line {}: {}", table.file, row.line, problem));
          };
          if (row.values.size() != 3 || row.values[0] != harmonics.size())
            refuse(
              fmt::format("expected the harmonic number {}, a real part and an imaginary "
                          "part. List every harmonic from 0 upwards.",
                          harmonics.size()));
          if (harmonics.empty() &&
              (row.values[1] < 0 || std::abs(row.values[2]) > 1e-6 * row.values[1]))
            refuse("harmonic 0 is the mean resistance. Make it real and not negative.");
          harmonics.emplace_back(row.values[1], harmonics.empty() ? 0 : row.values[2]);
        }
      return harmonics;
    }

    /// The tables of an impt.dat: after a first line, each follows its number of rows.
    std::vector<TimeSeries>
    impulse_responses(const Table &table)
    {
      std::vector<TimeSeries> responses;
      for (auto row = table.rows.begin() + 1; row != table.rows.end();)
        {
          const double n_rows = row->values[0];
          if (row->values.size() != 1 || n_rows < 1 || n_rows != std::floor(n_rows) ||
              n_rows >= table.rows.end() - row)
            throw InputError(fmt::format("{}, line {}: expected the number of rows of an "
                                         "outlet's table, and then that many rows.",
                                         table.file, row->line));
          const auto first = row + 1;
          row = first + static_cast<std::ptrdiff_t>(n_rows);
          responses.push_back(to_time_series({table.file, {first, row}}));
        }
      return responses;
    }

    class Impedance : public OutletModel
    {
    public:
      static Entries
      entries()
      {
        return distal_pressure_entries().after(
          {{"File", "",
            "Rows of harmonic number, real part and imaginary part; or SimVascular's "
            "impt.dat.",
            Entry::Kind::path},
           {"Table number", "",
            "Which table to take, from 1, if an impt.dat holds several."}});
      }

      explicit Impedance(ConditionInput &input)
        : OutletModel(input)
        , file(input.section().existing_path("File"))
        , share(input.share())
      {
        const Table table = read_table(file);
        if (table.rows.size() > 1 && table.rows[0].values.size() == 1)
          response = chosen_response(impulse_responses(table), input);
        else if (input.section().has("Table number"))
          input.section().reject(
            "Table number", "Only an impt.dat holds several tables. Remove this entry.");
        else
          listed = listed_harmonics(table);
        add_source(input.waveform(distal_pressure_entries()), [](Complex) { return 1.; });
      }

      Complex
      impedance(const unsigned int harmonic) const override
      {
        if (listed.empty())
          return response.coefficient(harmonic) / share;
        return (harmonic < listed.size() ? listed[harmonic] : listed.back().real()) /
               share;
      }

      std::string
      describe(const unsigned int n_time_points, Log &log) const override
      {
        if (!listed.empty() && 2 * listed.size() < n_time_points)
          log.warn(
            fmt::format("{} ends at harmonic {}, but {} time points reach {}. The higher "
                        "ones take the real part of its last row.",
                        file, listed.size() - 1, n_time_points, n_time_points / 2));
        for (unsigned int k = 0; 2 * k < n_time_points; ++k)
          if (impedance(k).real() < -1e-9 * std::abs(impedance(0)))
            log.warn(
              fmt::format("The impedance in {} has a negative real part, so the outlet "
                          "feeds energy into the flow. Check its signs.",
                          file));
        return "";
      }

    private:
      Waveform
      chosen_response(const std::vector<TimeSeries> &responses,
                      ConditionInput &input) const
      {
        const Section &section = input.section();
        const int n_tables = responses.size();
        if (n_tables > 1 && !section.has("Table number"))
          section.reject(
            "File",
            fmt::format("It holds {} tables. Choose one with 'Table number', in "
                        "the order of 'List of Impedance Surfaces' in solver.inp.",
                        n_tables));
        const TimeSeries &series =
          responses[section.has("Table number")
                      ? section.integer("Table number", 1, n_tables) - 1
                      : 0];
        if (!series.is_constant())
          input.require_period(series.period(), file);
        return series.waveform(input.period());
      }

      std::string file;
      double share;
      std::vector<Complex> listed;
      Waveform response;
    };

    const bool registered_impedance = Conditions::add<Impedance>(
      "impedance", "A measured or modelled impedance: P = Z Q + Pd in each harmonic.");
  } // namespace
} // namespace hb_ns
