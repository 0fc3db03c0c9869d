#include "fluid_description.h"

#include <fmt/core.h>

namespace hb_ns
{
  void
  describe_fluid(const Fluid &fluid,
                 const std::optional<double> period,
                 const Units &units,
                 Log &log)
  {
    const double density = fluid.density / units.size_of("g/mL");
    const double viscosity = fluid.viscosity->nominal() / units.size_of("mPa s");
    log.print(
      fmt::format("Fluid: density {:.4g} g/mL, viscosity {:.4g} mPa s{}; {}", density,
                  viscosity, fluid.viscosity->is_constant() ? "" : " at high shear",
                  period ? fmt::format("period {:.6g} s", *period) : "steady flow"));

    if (density > 25)
      log.warn(fmt::format("No fluid has a density of {:.4g} g/mL. A bare number is in "
                           "{}: give it a unit, or change Units.",
                           density, units.label(dimensions::density)));
    // Model problems take any values, but seldom this density.
    if (const bool is_blood = density > 1.02 && density < 1.1; !is_blood)
      return;
    if (viscosity < 0.5 || viscosity > 150)
      log.warn(
        fmt::format("The density is that of blood, but the viscosity is {:.4g} mPa s and "
                    "not about 4. A bare number is in {}: give it a unit.",
                    viscosity, units.label(dimensions::viscosity)));
    if (period && *period > 60)
      log.warn(fmt::format("The period is {:.4g} s, which is no heartbeat. Times in "
                           "files are in seconds: convert them if they are in ms.",
                           *period));
  }
} // namespace hb_ns
