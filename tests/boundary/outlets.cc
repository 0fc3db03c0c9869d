#include <support/block_pipe.h>

using namespace hb_ns;
using tests::subsection;

namespace
{
  const Outlet &
  read_outlet(tests::BoundaryCase &pipe, const std::string &settings)
  {
    return pipe
      .read(subsection("inlet", "Type = inflow | Flow = 1") +
            subsection("outlet", settings))
      .outlet(1);
  }

  Complex
  laplace(const unsigned int k)
  {
    return {0, 2 * pi * k / 0.8};
  }

  /// The largest relative gap between the state equation and the law of the harmonics.
  double
  stepping_error(const Outlet &outlet,
                 const unsigned int n_steps,
                 const bool start_on_orbit = true)
  {
    const std::vector<Complex> flow = {2, {1, -0.5}, {0.2, 0.3}};
    std::vector<Complex> pressure(2000);
    for (unsigned int k = 0; k < pressure.size(); ++k)
      pressure[k] =
        outlet.source(k) + (k < flow.size() ? outlet.impedance(k) * flow[k] : 0);

    const auto state =
      outlet.state(0.8 / n_steps, start_on_orbit ? flow : std::vector<Complex>());
    double error = 0;
    for (unsigned int step = 1; step <= 2 * n_steps; ++step)
      {
        const double angle = 2 * pi * step / n_steps;
        const auto [resistance, offset] = state->next_law();
        const double found = resistance * fourier_sum(flow, angle) + offset;
        if (start_on_orbit || step > n_steps)
          error = std::max(error, std::abs(found - fourier_sum(pressure, angle)));
        state->advance(fourier_sum(flow, angle));
      }
    return error / std::abs(pressure[1]);
  }

  const std::string coronary_bed =
    "Type = coronary | Arterial resistance = 300 | Arterial capacitance = 1e-4 | "
    "Microvascular resistance = 500 | Intramyocardial capacitance = 8e-4 | "
    "Venous resistance = 160 | Distal pressure = 70 | ";

  std::string
  windkessel(const std::string &capacitance)
  {
    return "Type = rcr | Proximal resistance = 100 | Distal resistance = 1000 | "
           "Distal pressure = 50 + 20*cos(2*pi*t/T) | Capacitance = " +
           capacitance;
  }
} // namespace

TEST(Outlets, PressureResistanceAndWindkesselFollowTheirLaws)
{
  tests::BoundaryCase pipe;
  const Outlet &pressure = read_outlet(pipe, "Type = pressure | Pressure = 7.5 mmHg");
  EXPECT_EQ(pressure.impedance(1), 0.);
  EXPECT_NEAR(pressure.source(0).real(), 9999.18, 0.01);
  EXPECT_FALSE(pipe.conditions->depends_on_time());

  const Outlet &resistance =
    read_outlet(pipe, "Type = resistance | Resistance = 1e6 | Distal pressure = 3");
  EXPECT_EQ(resistance.impedance(4), 1e6);
  EXPECT_EQ(resistance.source(0), 3.);

  const Outlet &rcr = read_outlet(pipe, windkessel("1e-4"));
  for (unsigned int k = 0; k < 4; ++k)
    EXPECT_LT(std::abs(rcr.impedance(k) - 100. - 1. / (1e-3 + laplace(k) * 1e-4)), 1e-10);
  EXPECT_LT(std::abs(rcr.source(1) - 10. / (1. + laplace(1) * 0.1)), 1e-12);
}

TEST(Outlets, CoronaryLawSatisfiesKirchhoffsRules)
{
  tests::BoundaryCase pipe;
  const Outlet &bed = read_outlet(
    pipe, coronary_bed + "Intramyocardial pressure = 900 + 400*cos(2*pi*t/T)");
  for (unsigned int k = 0; k < 3; ++k)
    {
      const Complex flow(1.3, 0.4 * k);
      const Complex arterial = bed.impedance(k) * flow + bed.source(k) - 300. * flow;
      const Complex micro_flow = flow - laplace(k) * 1e-4 * arterial;
      const Complex venous = arterial - 500. * micro_flow;
      const double squeeze = k == 0 ? 900 : k == 1 ? 200 : 0;
      const Complex venous_flow = micro_flow - laplace(k) * 8e-4 * (venous - squeeze);
      EXPECT_LT(std::abs(venous - 160. * venous_flow - (k == 0 ? 70. : 0.)), 1e-9) << k;
    }
}

TEST(Outlets, DistalPressureIsTheSameFromAFileAndFromATable)
{
  tests::BoundaryCase pipe;
  pipe.setting.period.reset();
  pipe.folder.write("distal.dat", "0 0\n0.3 8\n0.6 0\n");
  for (const std::string source : {"waveform = distal.dat", "table = 0 0; 0.3 8; 0.6 0"})
    {
      const Outlet &outlet = read_outlet(
        pipe, "Type = resistance | Resistance = 1 | Distal pressure " + source);
      EXPECT_EQ(pipe.conditions->period(), 0.6);
      EXPECT_LT(std::abs(outlet.source(1) + 16 / (pi * pi)), 1e-13);
      // Time stepping sees the corner itself.
      EXPECT_NEAR(outlet.state(0.3, {})->next_law().pressure, 8, 1e-13);
    }
  tests::expect_input_error(
    [&] { read_outlet(pipe, "Type = pressure | Table = 0 1; 0.5; 1 1"); },
    {"Table", "'0.5'"});
  tests::expect_input_error(
    [&] { read_outlet(pipe, "Type = pressure | Pressure = 0 | Table = 0 1"); },
    {"exactly one"});
}

TEST(Outlets, StateEquationsMatchTheImpedanceAtSecondOrder)
{
  tests::BoundaryCase pipe;
  for (const std::string &settings :
       {windkessel("1e-4"), windkessel("1"),
        coronary_bed + "Table = 0 0; 0.1 900; 0.4 0; 0.8 0"})
    {
      const Outlet &outlet = read_outlet(pipe, settings);
      const double coarse = stepping_error(outlet, 50);
      EXPECT_LT(coarse, 0.02) << settings;
      EXPECT_NEAR(coarse / stepping_error(outlet, 100), 4, 0.4) << settings;
    }
}

TEST(Outlets, StiffCircuitForgetsAWrongStartWithoutRinging)
{
  tests::BoundaryCase pipe;
  EXPECT_LT(stepping_error(read_outlet(pipe, windkessel("1e-12")), 20, false), 1e-8);
}

TEST(Outlets, ImpedanceComesFromHarmonicsOrFromAnImpulseResponse)
{
  tests::BoundaryCase pipe;
  pipe.folder.write("z.txt", "0 900 0\n1 200 -150\n2 110 -40\n");
  const Outlet &listed =
    read_outlet(pipe, "Type = impedance | File = z.txt | Distal pressure = 5");
  EXPECT_EQ(listed.impedance(1), Complex(200, -150));
  EXPECT_EQ(listed.impedance(3), 110.);
  EXPECT_LT(stepping_error(listed, 20), 1e-12);
  EXPECT_LT(stepping_error(listed, 21, false), 1e-12);
  pipe.conditions->describe(7, pipe.log);
  EXPECT_NE(pipe.log.text().find("ends at harmonic 2"), std::string::npos);

  pipe.folder.write("impt.dat", "3\n2\n0 7\n1 7\n3\n0 100\n0.4 0\n0.8 100\n");
  const Outlet &response =
    read_outlet(pipe, "Type = impedance | File = impt.dat | Table number = 2");
  EXPECT_LT(std::abs(response.impedance(0) - 50.), 1e-12);
  EXPECT_LT(std::abs(response.impedance(1) - 200 / (pi * pi)), 1e-12);
  tests::expect_input_error(
    [&] { read_outlet(pipe, "Type = impedance | File = impt.dat"); },
    {"2 tables", "Table number"});
  pipe.folder.write("z.txt", "0 900 0\n2 110 -40\n");
  tests::expect_input_error([&] { read_outlet(pipe, "Type = impedance | File = z.txt"); },
                            {"z.txt", "line 2"});
}

TEST(Outlets, TotalsAreSharedByAreaOrByMurraysLaw)
{
  tests::BoundaryCase cone;
  for (Point &vertex : cone.mesh.vertices)
    vertex = {
      {vertex[0] * (1 + vertex[2] / 2), vertex[1] * (1 + vertex[2] / 2), vertex[2]}};
  for (const auto &[rule, ratio] : {std::pair("area", 4.), std::pair("murray", 8.)})
    {
      const auto &both = cone.read(
        subsection("ends", windkessel("1e-4") + "| Faces = *let | Shared by = " + rule));
      const Complex narrow = both.outlet(0).impedance(1);
      const Complex wide = both.outlet(1).impedance(1);
      EXPECT_LT(std::abs(narrow / wide - ratio), 1e-12);
      EXPECT_LT(
        std::abs(1. / (1. / narrow + 1. / wide) - 100. - 1. / (1e-3 + laplace(1) * 1e-4)),
        1e-10);
    }
  tests::expect_input_error(
    [&] {
      cone.read(subsection("*let", "Type = pressure | Pressure = 1 | Shared by = area"));
    },
    {"nothing to share"});
}
