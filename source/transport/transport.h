#pragma once

#include "base/timer.h"
#include "equations/flow_model.h"

#include <hb_ns/solvers/solution.h>
#include <hb_ns/transport/scalar.h>

#include <functional>
#include <map>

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

    /// No fewer than it asks for, in a vessel with so many caps.
    unsigned int
    most_scalars(const unsigned int n_caps) const
    {
      return (age ? 1 : 0) + (tracers ? n_caps : 0) + (haemolysis ? 1 : 0) +
             others.size();
    }

    bool
    is_empty() const
    {
      return most_scalars(1) == 0;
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

  /// Scalars at the owned vertices, by name.
  using ScalarFields = std::map<std::string, PeriodicField>;

  /**
   * Adds the scalars to `solution`, on `n_points`, and returns whether all have
   * converged. Each starts from its entry in `reached`, if it has one, and leaves there
   * how far it has come, also if the run is interrupted. `after_each` may save these.
   */
  bool
  solve_transport(const FlowModel &model,
                  const TransportSettings &settings,
                  unsigned int n_points,
                  Solution &solution,
                  ScalarFields &reached,
                  const std::function<void()> &after_each,
                  Log &log,
                  Timer &timer);
} // namespace hb_ns
