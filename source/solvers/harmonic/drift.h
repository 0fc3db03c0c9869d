#pragma once

#include "equations/problem.h"

#include <hb_ns/solvers/solution.h>

#include <deque>

namespace hb_ns
{
  /**
   * How far the results still move from one Newton step to the next. Where a jet is
   * unstable at its peak, the last digit of the residual takes half of the steps, and
   * changes eddies that no result shows.
   */
  class Drift
  {
  public:
    Drift(const FlowModel &model, const Problem &problem);

    /// Collective.
    void
    record(const std::vector<double> &state);

    /// Starts again, after a step that tells nothing.
    void
    forget();

    /// The sum of the last few steps' changes; empty until there are so many. That of the
    /// velocity is not known.
    std::optional<Errors>
    recent() const;

  private:
    struct Reading
    {
      std::vector<FaceSamples> faces;
      /// TAWSS times area, up to a factor, at each of the `gauges`.
      std::vector<double> shear;
    };

    /// A free vertex beside a wall, with its volume over its squared distance.
    struct Gauge
    {
      unsigned int vertex;
      double weight;
    };

    Reading
    read(const std::vector<double> &state) const;

    const FlowModel &model;
    const Problem &problem;
    std::vector<Gauge> gauges;
    std::optional<Reading> last;
    std::deque<Errors> changes;
  };
} // namespace hb_ns
