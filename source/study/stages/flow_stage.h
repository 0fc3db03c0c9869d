#pragma once

#include "run.h"

namespace hb_ns
{
  /// The N that a state's flow needs.
  unsigned int
  points_for(const SavedState &state, const DistributedMesh &mesh, double target_error);

  /// From the conditions, and perhaps a guess, to the periodic flow.
  class FlowStage : public Stage
  {
  public:
    explicit FlowStage(Run &run)
      : Stage(run, "flow")
    {
    }

    /// Checks and describes what is to be solved, once the conditions are read. On the
    /// first rank.
    void
    plan();

    /// These three as in Case.
    void
    restart_from(const std::string &folder);

    void
    start_from(SavedState state);

    void
    validate();

    bool
    has_guess() const
    {
      return guess.flow.n_harmonics > 0 || !guess.march.empty();
    }

    /// Prints the estimate for what runs first, and throws an InputError if that much is
    /// not free.
    Attempt
    check_memory();

    bool
    perform() override;

    void
    save() override;

    /// Saves the checkpoint that goes with the results, unless that is done.
    void
    save_for_results();

    Outlook outlook;
    /// The largest share of a waveform or source that the solution misses.
    double data_truncation = 0;
    bool is_saved_for_results = false;

  private:
    /// The N that was asked for, or the first one that `auto` tries.
    unsigned int
    first_time_points() const;

    /// Changes with all but the mesh that a march depends on. On the first rank.
    std::string
    march_settings(Section parameters) const;

    bool
    has_same_input(const std::string &march_input) const;

    /// `solution` is null unless the solve has ended.
    void
    save_state(const PeriodicField &flow,
               const std::string &method,
               MarchState march,
               const Solution *solution);

    MemoryBudget memory{};
    SavedState guess;
    /// As the input was when it was read.
    std::string own_march_settings;
    /// Lets a run that is stopped in a later stage conclude its march again.
    MarchState ended_march;
  };
} // namespace hb_ns
