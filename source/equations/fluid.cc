#include <hb_ns/equations/fluid.h>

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
    return {section.quantity("Density", dimensions::density, units, Range::positive),
            model.create(section, units)};
  }
} // namespace hb_ns
