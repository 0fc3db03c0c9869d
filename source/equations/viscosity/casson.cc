#include <hb_ns/equations/fluid.h>

#include <cmath>

namespace hb_ns
{
  namespace
  {
    class Casson : public ViscosityModel
    {
    public:
      static Entries
      entries()
      {
        return {{"Viscosity", "3.5 mPa s", "The limit at high shear, mu_inf."},
                {"Yield stress", "0.005 Pa", "tau_y."},
                {"Lowest shear rate", "0.1",
                 "gamma_0, per second. It keeps the viscosity finite at rest."}};
      }

      Casson(const Section &section, const Units &units)
        : at_high_shear(
            section.quantity("Viscosity", dimensions::viscosity, units, Range::positive))
        , yield_stress(section.quantity(
            "Yield stress", dimensions::pressure, units, Range::non_negative))
        , lowest_rate(section.quantity(
            "Lowest shear rate", dimensions::rate, units, Range::positive))
      {
      }

      Value
      at(const double shear_rate) const override
      {
        const double rate_squared = shear_rate * shear_rate + lowest_rate * lowest_rate;
        const double yield_part = std::sqrt(yield_stress / std::sqrt(rate_squared));
        const double root = std::sqrt(at_high_shear) + yield_part;
        return {root * root, -root * yield_part * shear_rate / rate_squared};
      }

      double
      nominal() const override
      {
        return at_high_shear;
      }

    private:
      double at_high_shear;
      double yield_stress;
      double lowest_rate;
    };

    const bool registered_casson =
      ViscosityModels::add<Casson>("casson",
                                   "sqrt(mu) = sqrt(mu_inf) + sqrt(tau_y / sqrt(gamma^2 "
                                   "+ gamma_0^2)) at the shear rate gamma.");
  } // namespace
} // namespace hb_ns
