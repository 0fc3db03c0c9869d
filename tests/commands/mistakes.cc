#include "base/text/text.h"

#include <hb_ns/equations/fluid.h>

#include <support/runs.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  std::string
  log_with(const Settings &settings)
  {
    return CaseRun(project_file("prm/bifurcation.prm"), small_bifurcation() + settings)
      .log_text();
  }

  class UnboundedPowerLaw : public ViscosityModel
  {
  public:
    static Entries
    entries()
    {
      return {{"Viscosity", "", ""}};
    }

    UnboundedPowerLaw(const Section & /*section*/, const Units & /*units*/)
    {
    }

    Value
    at(const double shear_rate) const override
    {
      return {std::pow(shear_rate, -0.3), -0.3 * std::pow(shear_rate, -1.3)};
    }

    double
    nominal() const override
    {
      return 0.04;
    }
  };
} // namespace

TEST(Mistakes, WrongUnitsGetAWarning)
{
  const std::string usual = log_with({});
  EXPECT_TRUE(contains(usual, "density 1.06 g/mL, viscosity 4 mPa s; period 0.9 s"))
    << usual;
  for (const auto &[setting, words] : std::map<std::string, std::string>{
         {"Fluid/Viscosity=4", "400 mPa s and not"},
         {"Fluid/Viscosity=0.004", "0.4 mPa s and not about 4"},
         {"Fluid/Density=1060", "No fluid has"},
         {"Time/Period=900", "no heartbeat"},
         {"Boundaries/inlet/Flow=6e-6", "speed is only"},
         {"Boundaries/inlet/Flow=400", "the flow is too large"}})
    {
      EXPECT_FALSE(contains(usual, words));
      EXPECT_TRUE(contains(log_with({setting}), words)) << setting;
    }
}

TEST(Mistakes, MessagesNameTheEntry)
{
  expect_input_error(
    [] {
      log_with({"Boundaries/inlet/Flow=", "Boundaries/inlet/Waveform=no.flow"});
    },
    {"Boundaries/inlet/Waveform", "prm/no.flow", "relative to"});
  expect_input_error([] { log_with({"Boundaries/internl/Capacitance=1"}); },
                     {"internl", "internal"});
  expect_input_error([] { log_with({"Output/Probes=1, 0, 1 mm"}); },
                     {"Output/Probes", "1 has no unit"});
}

TEST(Mistakes, FaultyPluginsAreRefused)
{
  EXPECT_TRUE(ViscosityModels::add<UnboundedPowerLaw>("power law", ""));
  expect_input_error([] { log_with({"Fluid/Viscosity model=power law"}); },
                     {"power law", "inf", "shear rate of 0"});
  EXPECT_FALSE(ViscosityModels::add<UnboundedPowerLaw>("power law", ""));
  expect_input_error([] { log_with({"Fluid/Viscosity model=power law"}); },
                     {"Two plugins", "power law"});
  ViscosityModels::plugins().erase("power law");
}
