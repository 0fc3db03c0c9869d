#include "function_values.h"

#include "mesh/geometry.h"

#include <hb_ns/base/exceptions.h>

#include <deal.II/lac/vector.h>
#include <fmt/format.h>

namespace hb_ns
{
  FunctionValues::FunctionValues(dealii::Function<3> &function, std::string name)
    : function(function)
    , name(std::move(name))
  {
    if (function.n_components != 3 && function.n_components != 4)
      throw InputError(fmt::format("{} has {} component(s). Give it three for x, y and "
                                   "z, or four with the pressure last.",
                                   this->name, function.n_components));
  }

  std::array<double, 4>
  FunctionValues::at(const Point &point, const double time) const
  {
    dealii::Vector<double> components(function.n_components);
    const double own_time = function.get_time();
    function.set_time(time);
    function.vector_value({point[0], point[1], point[2]}, components);
    function.set_time(own_time);

    std::array<double, 4> values{};
    std::copy(components.begin(), components.end(), values.begin());
    for (const double value : values)
      if (!std::isfinite(value))
        throw InputError(
          fmt::format("{} is {} at {} and t = {:.6g}. Make it finite there.", name, value,
                      format_point(point), time));
    return values;
  }

  PeriodicField
  FunctionValues::sample(const std::vector<Point> &points, const TimeGrid &time) const
  {
    const unsigned int n_points = time.n_points();
    PeriodicField field{time.period(), 4, time.n_harmonics(),
                        std::vector<Complex>(points.size() * 4 * time.n_harmonics())};
    std::vector<double> series(4 * n_points);
    for (std::size_t vertex = 0; vertex < points.size(); ++vertex)
      {
        for (unsigned int n = 0; n < n_points; ++n)
          {
            const auto values = at(points[vertex], time.period() * n / n_points);
            for (unsigned int component = 0; component < 4; ++component)
              series[component * n_points + n] = values[component];
          }
        for (unsigned int component = 0; component < 4; ++component)
          time.to_harmonics(&series[component * n_points], &field(vertex, component, 0));
      }
    return field;
  }
} // namespace hb_ns
