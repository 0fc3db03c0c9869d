#pragma once

#include "boundary/boundary_conditions.h"
#include "solvers/saved_state.h"

#include <hb_ns/results/result.h>

#include <optional>

namespace hb_ns
{
  /// What the results say of a run, beyond its solution.
  struct RunFacts
  {
    unsigned int n_ranks = 1;
    double wall_seconds = 0;
    /// Summed over ranks.
    double peak_memory_mb = 0;
    /// The text of parameters.prm.
    std::string parameters;
    /// The largest share of a waveform or source that the solution misses.
    double waveform_truncation_error = 0;
    double largest_rank_memory_mb = 0;
  };

  /// Results in the case's units, named by their place in summary.json, such as
  /// "power_loss" or "faces.inlet.mean_flow".
  using Scalars = std::map<std::string, double>;

  /// The labels of their units, for those that have one.
  using ScalarUnits = std::map<std::string, std::string>;

  class Findings;
  class SpreadSolution;

  /// Adds to what the plugins have found, before it is written.
  using Addendum = std::function<void(Findings &)>;

  /// All result plugins and the output folder. Only the first rank holds them.
  class Results
  {
  public:
    /// The entries of the Output subsection, with those of every plugin.
    static Entries
    entries();

    /**
     * Checks a declared Output subsection and writes nothing. The mesh and the
     * conditions must outlive this object.
     */
    Results(const Section &output,
            const Mesh &mesh,
            const BoundaryConditions &conditions,
            const Fluid &fluid,
            const Units &units);

    const std::string &
    directory() const;

    /// Where to save an unfinished state: progress_file(), with another run's moved out
    /// of the way.
    std::string
    claim_progress_file(Log &log);

    /// This run goes on from that file, and so may replace it.
    void
    take_over(const std::string &checkpoint_file);

    /**
     * Prints mean flows and pressures, and replaces the folder's results once all the
     * new ones are complete. `last_words` is called when only summary.json, report.html
     * and log.txt are left: it may print, and bring the facts up to date.
     */
    Scalars
    write(SpreadSolution &solution,
          Log &log,
          RunFacts facts,
          const std::function<void(RunFacts &)> &last_words = {},
          const Addendum &addendum = {});

    /// Writes only the volume files and the summary of what a stored flow carries.
    void
    write_transport(SpreadSolution &solution, Log &log);

    /// Of what write() returned.
    const ScalarUnits &
    scalar_units() const
    {
      return unit_labels;
    }

  private:
    const BoundaryConditions *conditions;
    std::unique_ptr<ResultInput> input;
    std::string folder;
    std::string own_checkpoint;
    std::vector<std::unique_ptr<Result>> plugins;
    ScalarUnits unit_labels;
  };
} // namespace hb_ns
