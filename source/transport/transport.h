#pragma once

#include "base/timer.h"
#include "equations/flow_model.h"

#include <hb_ns/solvers/solution.h>
#include <hb_ns/transport/scalar.h>

namespace hb_ns
{
  /// What a solved flow is to carry.
  struct TransportSettings
  {
    /// HI = C sigma^alpha t^beta in per cent, with sigma in Pa and t in s.
    struct HaemolysisFit
    {
      double constant;
      double alpha;
      double beta;
    };

    /// Declares and reads the Transport subsection.
    TransportSettings(Section &section, const Units &units);

    static Entries
    entries();

    bool
    is_empty() const
    {
      return !age && !tracers && !haemolysis && others.empty();
    }

    bool age;
    bool tracers;
    std::optional<HaemolysisFit> haemolysis;
    double diffusivity;
    /// Empty for `auto`.
    std::optional<unsigned int> n_time_points;
    double pascal;
    /// A program's own.
    std::vector<CarriedScalar> others;
  };

  /**
   * Adds the scalars to the first rank's `solution`, whose flow needs `n_flow_points`.
   * Returns whether all have converged.
   */
  bool
  solve_transport(const FlowModel &model,
                  const TransportSettings &settings,
                  unsigned int n_flow_points,
                  Solution &solution,
                  Log &log,
                  Timer &timer);
} // namespace hb_ns
