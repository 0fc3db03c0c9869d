#include "advection_choice.h"

namespace hb_ns::marching
{
  namespace
  {
    /// A start or a kink of the data spoils fewer predictions.
    constexpr unsigned int most_bad_steps = 6;
    /// Of the velocity. In a flow that hardly changes, any noise is more than the change.
    constexpr double harmless_miss = 0.01;
  } // namespace

  void
  AdvectionChoice::judge_step(const double size, const double change, const double miss)
  {
    if (miss > change && miss > harmless_miss * size)
      note_failed_step();
    else
      n_bad_steps = 0;
  }

  void
  AdvectionChoice::note_failed_step()
  {
    has_failed |= ++n_bad_steps > most_bad_steps;
  }

  void
  AdvectionChoice::transfer(Archive &archive)
  {
    // A checkpoint from before version 1.2 has none.
    if (!archive.is_reading() || archive.has("advection"))
      archive.numbers("advection", is_fast, n_bad_steps, has_failed);
  }
} // namespace hb_ns::marching
