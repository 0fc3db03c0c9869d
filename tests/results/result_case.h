#pragma once

#include "results/results.h"

#include <support/block_pipe.h>
#include <support/runs.h>

namespace hb_ns::tests
{
  /// The results of a flow that is given by formulas, not solved for.
  struct ResultCase : BoundaryCase
  {
    /// Velocity and pressure of one harmonic at a point.
    using Field =
      std::function<std::array<Complex, 4>(const Point &, unsigned int harmonic)>;

    /// Gives the first face an inflow and the second a pressure, and sets `solution`.
    void
    set_flow(const Field &field, unsigned int n_harmonics = 2);

    /// Plug flow of speed 2 + 2 cos(omega t), and a pressure of 100 - 10 z.
    void
    set_plug_flow();

    /// Takes the lines of the Output subsection, as subsection() does.
    Results
    results(const std::string &settings = "Frames per period = 2") const;

    Scalars
    write(const std::string &settings = "Frames per period = 2");

    Scalars
    write(Results &results,
          const RunFacts &facts = {},
          const std::function<void(RunFacts &)> &last_words = {},
          RunFolder *run = nullptr);

    /// As a run of its own, or in the given one.
    void
    save_progress(RunFolder *run = nullptr);

    /// The path of a result.
    std::string
    output(const std::string &file = "") const;

    Solution solution;
  };
} // namespace hb_ns::tests
