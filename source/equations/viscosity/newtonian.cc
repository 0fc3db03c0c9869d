#include <hb_ns/equations/fluid.h>

namespace hb_ns
{
  namespace
  {
    class Newtonian : public ViscosityModel
    {
    public:
      static Entries
      entries()
      {
        return {{"Viscosity", "4 mPa s",
                 "The dynamic viscosity; the default is that of blood."}};
      }

      Newtonian(const Section &section, const Units &units)
        : viscosity(
            section.quantity("Viscosity", dimensions::viscosity, units, Range::positive))
      {
      }

      Value
      at(const double /*shear_rate*/) const override
      {
        return {viscosity, 0};
      }

      double
      nominal() const override
      {
        return viscosity;
      }

      bool
      is_constant() const override
      {
        return true;
      }

    private:
      double viscosity;
    };

    const bool registered_newtonian =
      ViscosityModels::add<Newtonian>("newtonian", "A constant viscosity.");
  } // namespace
} // namespace hb_ns
