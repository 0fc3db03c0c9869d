#include <hb_ns/equations/fluid.h>

#include <fmt/core.h>

#include <cmath>

namespace hb_ns
{
  Entries
  fluid_entries()
  {
    return {
      {"Density", "1.06 g/cm^3", "The mass density; the default is that of blood."},
      {"Viscosity model", "newtonian",
       "How the viscosity depends on the shear rate. Each model has its own entries."}};
  }

  Fluid
  read_fluid(Section &section, const Units &units)
  {
    const ViscosityModels::Plugin &model =
      section.has("Viscosity model") ? ViscosityModels::chosen(section, "Viscosity model")
                                     : ViscosityModels::plugins().at("newtonian");
    Entries entries = fluid_entries();
    entries.insert(entries.end(), model.entries.begin(), model.entries.end());
    section.declare(entries);
    Fluid fluid{section.quantity("Density", dimensions::density, units, Range::positive),
                model.create(section, units)};

    // The solver starts from rest, so even a shear rate of zero is met.
    for (const double shear_rate : {0., 1e-3, 1., 1e3})
      if (const double viscosity = fluid.viscosity->at(shear_rate).viscosity;
          !(std::isfinite(viscosity) && viscosity > 0))
        section.reject("Viscosity model",
                       fmt::format("It gives a viscosity of {} at a shear rate of {} per "
                                   "second. It must be finite and positive at every "
                                   "rate: check its values, or give it a lowest rate.",
                                   viscosity, shear_rate));
    return fluid;
  }
} // namespace hb_ns
