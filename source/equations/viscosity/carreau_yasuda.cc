#include <hb_ns/equations/fluid.h>

#include <cmath>

namespace hb_ns
{
  namespace
  {
    class CarreauYasuda : public ViscosityModel
    {
    public:
      static Entries
      entries()
      {
        return {{"Viscosity", "3.45 mPa s", "The limit at high shear, mu_inf."},
                {"Zero-shear viscosity", "56 mPa s", "The limit at rest, mu_0."},
                {"Relaxation time", "1.902 s", "lambda."},
                {"Power index", "0.22", "n; below 1 the fluid thins."},
                {"Transition exponent", "1.25", "a; 2 gives Carreau's law."}};
      }

      CarreauYasuda(const Section &section, const Units &units)
        : at_high_shear(
            section.quantity("Viscosity", dimensions::viscosity, units, Range::positive))
        , at_rest(section.quantity(
            "Zero-shear viscosity", dimensions::viscosity, units, Range::positive))
        , relaxation_time(section.quantity(
            "Relaxation time", dimensions::time, units, Range::non_negative))
        , power_index(section.number("Power index", Range::positive))
        , transition(section.number("Transition exponent", Range::positive))
      {
        if (at_rest < at_high_shear)
          section.reject(
            "Zero-shear viscosity",
            "It is below Viscosity, the limit at high shear. Raise it, or swap the two.");
      }

      Value
      at(const double shear_rate) const override
      {
        const double rise = std::pow(relaxation_time * shear_rate, transition);
        const double excess =
          (at_rest - at_high_shear) * std::pow(1 + rise, (power_index - 1) / transition);
        return {at_high_shear + excess, shear_rate > 0 ? excess * (power_index - 1) *
                                                           rise / (1 + rise) / shear_rate
                                                       : 0};
      }

      double
      nominal() const override
      {
        return at_high_shear;
      }

    private:
      double at_high_shear;
      double at_rest;
      double relaxation_time;
      double power_index;
      double transition;
    };

    const bool registered_carreau_yasuda = ViscosityModels::add<CarreauYasuda>(
      "carreau-yasuda",
      "mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda gamma)^a)^((n - 1) / a) at the shear "
      "rate gamma. The defaults are a usual fit for blood.");
  } // namespace
} // namespace hb_ns
