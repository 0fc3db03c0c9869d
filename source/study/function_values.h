#pragma once

#include "spectral/time_grid.h"

#include <hb_ns/spectral/periodic_field.h>

#include <deal.II/base/function.h>

namespace hb_ns
{
  /// Reads a deal.II function of three or four components, and refuses what is not
  /// finite.
  class FunctionValues
  {
  public:
    /// `name` begins the messages. The function must outlive this object.
    FunctionValues(dealii::Function<3> &function, std::string name);

    /// A missing fourth component is zero. The function's own time is left as it was.
    std::array<double, 4>
    at(const Point &point, double time) const;

    /// The field that takes its values at these points and instants.
    PeriodicField
    sample(const std::vector<Point> &points, const TimeGrid &time) const;

  private:
    dealii::Function<3> &function;
    std::string name;
  };
} // namespace hb_ns
