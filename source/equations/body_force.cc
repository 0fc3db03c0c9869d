#include "base/parameters/expression.h"

#include <hb_ns/equations/momentum_source.h>

namespace hb_ns
{
  namespace
  {
    class BodyForce : public MomentumSource
    {
    public:
      static Entries
      entries()
      {
        return {{"Force", "",
                 "The force per volume: three expressions in x, y, z and t, separated by "
                 "semicolons."}};
      }

      BodyForce(const Section &section, const Units &units)
        : components(
            Expression::vector_field(section, "Force", dimensions::force_density, units))
      {
      }

      Point
      force(const Point &point, const double time, const double period) const override
      {
        return {{components[0].value(time, period, point),
                 components[1].value(time, period, point),
                 components[2].value(time, period, point)}};
      }

      bool
      depends_on_time() const override
      {
        return components[0].depends_on_time() || components[1].depends_on_time() ||
               components[2].depends_on_time();
      }

    private:
      std::vector<Expression> components;
    };

    const bool registered_body_force =
      MomentumSources::add<BodyForce>("body force", "A force given by expressions.");
  } // namespace
} // namespace hb_ns
