#pragma once

#include "equations/flow_model.h"
#include "equations/problem.h"
#include "solvers/errors.h"

#include <hb_ns/solvers/solution.h>

/// @file How far harmonic balance is from a march with very short steps. Every function
/// is collective.
namespace hb_ns
{
  /// What the harmonics of a state tell about those that it lacks.
  class Truncation
  {
  public:
    Truncation(const FlowModel &model,
               const Problem &problem,
               const std::vector<double> &state);

    /// The errors from having only `n_points`, which are at least the state's own.
    Errors
    errors_with(unsigned int n_points) const;

    /// With the state's own points, and what no number of them would remove.
    Errors
    all_errors() const;

    const unsigned int own_points;

  private:
    const FlowModel &model;
    /// Each harmonic's mean square of the velocity, by region. The volume is split by how
    /// flat the spectrum is, since a jet's flat one would vanish in the sum.
    const std::vector<std::vector<double>> spectra;
    const double speed;
    /// By instant.
    const std::vector<double> speeds;
    const FaceCurves faces;
    const double lag;
  };
} // namespace hb_ns
