#include "base/parallel/interruption.h"
#include "base/text/csv.h"
#include "base/text/packed_file.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "tuning_session.h"
#include "tuning_targets.h"

#include <hb_ns/base/exceptions.h>

namespace hb_ns
{
  namespace
  {
    /// A parameter file, or a table with the columns Target and Value.
    Section
    read_targets(const std::string &file)
    {
      if (!is_among(extension_of(file), ".csv .tsv .xlsx"))
        return read_parameter_file(file);
      const std::vector<TextRow> rows =
        read_csv(file, [](const std::string &cell) { return same_name(cell, "Value"); });
      if (rows[0].cells.size() != 2 || !same_name(rows[0].cells[1], "Value"))
        throw InputError(file_and_line(file, rows[0].line) +
                         ": expected the two columns Target and Value, with rows such as "
                         "'Systolic pressure, 120 mmHg' below.");
      Section section = parse_parameters("", file);
      for (auto row = rows.begin() + 1; row != rows.end(); ++row)
        {
          // A result's name has a dot or an underscore, and no entry's has.
          const std::string &target = row->cells[0];
          const bool is_result =
            !contains(target, "/") && target.find_first_of("._") != std::string::npos;
          section.set((is_result ? "Results/" : "") + target, row->cells[1],
                      file_and_line(file, row->line));
        }
      return section;
    }

    bool
    tune_command(const Arguments &arguments, MPI_Comm ranks)
    {
      TuningSession session(arguments, ranks);
      Section targets;
      mpi::collectively(ranks, [&] {
        targets =
          arguments.targets ? *arguments.targets : read_targets(arguments.paths[1]);
        targets.declare(TuningTargets::entries());
        targets.declare_subsections({"Flow split", "Results", "Curves"});
      });
      const bool is_fit = targets.has("Unknowns") ||
                          !targets.subsection("Results").entry_names().empty() ||
                          !targets.subsection("Curves").entry_names().empty();
      try
        {
          return is_fit ? fit_entries(session, targets)
                        : tune_windkessels(session, targets);
        }
      catch (const Interrupted &)
        {
          if (session.n_solves == 0)
            throw;
          throw Interrupted("To go on, run the same command with --restart " +
                            shell_word(session.folder_path()));
        }
    }

    const bool registered_tune = add_command({"tune",
                                              "CASE.prm TARGETS.prm",
                                              {"set", "output", "restart"},
                                              "find the values that meet measurements",
                                              tune_command,
                                              true});
  } // namespace
} // namespace hb_ns
