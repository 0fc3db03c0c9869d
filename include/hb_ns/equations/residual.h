#pragma once

#include <hb_ns/equations/packed_fields.h>

namespace hb_ns
{
  /// The residual of the discrete equations, in double precision, by the tuned cell loop.
  class Residual
  {
  public:
    explicit Residual(const Problem &problem);

    /// Writes the weighted rows and returns their norm.
    double
    evaluate(const std::vector<double> &state, std::vector<double> &rows);

    /// The force that holds each prescribed velocity, by owned vertex, component and
    /// instant.
    std::vector<double>
    reactions(const std::vector<double> &state);

  private:
    void
    integrate(const std::vector<double> &state);

    const Problem &problem;
    PackedFields<double> values;
    PackedFields<double> sums;
  };
} // namespace hb_ns
