#include "base/text/text.h"
#include "study/case.h"

#include <hb_ns/results/sampling.h>

#include <support/block_pipe.h>
#include <support/meshes.h>
#include <support/runs.h>

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A pipe of length 2 whose wall slides with the fluid.
  Settings
  uniform_flow(const TemporaryFolder &folder,
               const std::string &speed,
               const std::string &diffusivity)
  {
    write_msh(block_pipe(0.15, 2, 2, 40), folder.path("pipe.msh"));
    return {"Mesh/File=" + folder.path("pipe.msh"),
            "Time/Period=1",
            "Boundaries/moving/Faces=inlet, wall",
            "Boundaries/moving/Type=velocity",
            "Boundaries/moving/Velocity=0; 0; " + speed,
            "Boundaries/outlet/Type=pressure",
            "Boundaries/outlet/Pressure=0",
            "Solver/Tolerance=1e-6",
            "Transport/Age=true",
            "Transport/Diffusivity=" + diffusivity,
            "Output/Frames per period=0"};
  }

  /// The largest error of a scalar at the vertices, at a few instants.
  double
  largest_error(CaseRun &run,
                const std::size_t scalar,
                const std::function<double(double z, double time)> &exact)
  {
    double largest = 0;
    for (const double time : {0., 0.3, 0.65})
      {
        const std::vector<double> values =
          run.solve().scalars.at(scalar).field.at_time(time);
        for (std::size_t v = 0; v < values.size(); ++v)
          largest = std::max(
            largest, std::abs(values[v] - exact(run.mesh().vertices[v][2], time)));
      }
    return largest;
  }

  /// Two inlets that are out of step, into two outlets of which one flows back at times.
  const Settings crossing{
    "Mesh/Shape=tree",
    ("Mesh/Segments=-1 0 -1.5, 0 0 0, 0.25, a; 1 0 -1.5, 0 0 0, 0.2, b; 0 0 0, 0 0 1, "
     "0.3; 0 0 1, 1 0 2.5, 0.22, c; 0 0 1, -1 0 2.5, 0.2, d"),
    "Mesh/Cell size=0.12",
    "Time/Period=1",
    "Time/Time points=7",
    "Boundaries/a/Type=inflow",
    "Boundaries/a/Flow=1.5 + sin(2*pi*t/T)",
    "Boundaries/b/Type=inflow",
    "Boundaries/b/Flow=1 + 0.6*cos(2*pi*t/T)",
    "Boundaries/c/Type=pressure",
    "Boundaries/c/Pressure=0",
    "Boundaries/d/Type=pressure",
    "Boundaries/d/Pressure=1400*sin(2*pi*t/T)",
    "Boundaries/wall/Type=wall",
    "Output/Frames per period=0"};
  const Settings age_and_tracers{"Transport/Age=true", "Transport/Tracers=true"};
} // namespace

TEST(Transport, AgeInAUniformFlowWithDiffusion)
{
  const TemporaryFolder folder;
  CaseRun run("", uniform_flow(folder, "2", "0.8"));
  EXPECT_LT(largest_error(run, 0,
                          [](const double z, double) {
                            return z / 2 + 0.8 / 4 * (1 - std::exp(2 * (z - 2) / 0.8));
                          }),
            0.003);
}

TEST(Transport, AgeInAPulsingUniformFlowAndAProgramsOwnScalar)
{
  const TemporaryFolder folder;
  CaseRun run("", uniform_flow(folder, "4 + 2*sin(2*pi*t/T)", "0") +
                    Settings{"Time/Time points=3", "Transport/Time points=23"});
  (*run).add_scalar({"Dose",
                     [](const CarriedScalar::Place &place) {
                       return 4 + 2 * std::sin(2 * pi * place.time);
                     },
                     {{"inlet", 3.}}});
  const auto way = [](const double time) {
    return 4 * time - std::cos(2 * pi * time) / pi;
  };
  EXPECT_LT(largest_error(run, 0,
                          [&](const double z, const double time) {
                            double age = z / 4;
                            for (int i = 0; i < 60; ++i)
                              age -= (way(time) - way(time - age) - z) / 6;
                            return age;
                          }),
            0.01);
  // Its source is the speed, so it grows by the way travelled. The cells hold that
  // exactly, but the solver may
  // leave 1e-4 of the inlet's 3 in each of the 40 layers of cells, which add up.
  EXPECT_LT(largest_error(run, 1, [](const double z, double) { return 3 + z; }), 0.01);
  EXPECT_NEAR(run.scalars().at("faces.outlet.mean_Dose"), 5, 0.003);
  expect_input_error([&] { (*run).add_scalar({"Age"}); }, {"'Age'"});
}

TEST(Transport, HaemolysisInPoiseuilleFlow)
{
  constexpr double radius = 0.1, length = 0.6, flow = 0.3;
  CaseRun run("", {"Mesh/Shape=pipe", "Mesh/Radius=0.1", "Mesh/Length=0.6",
                   "Mesh/Cell size=0.016", "Fluid/Viscosity=0.04",
                   "Boundaries/inlet/Type=inflow", "Boundaries/inlet/Flow=0.3",
                   "Boundaries/outlet/Type=pressure", "Boundaries/outlet/Pressure=0",
                   "Boundaries/wall/Type=wall", "Transport/Haemolysis=giersiepen",
                   "Output/Frames per period=0"});
  const double wall_stress_in_pa = 0.1 * 4 * 0.04 * flow / (pi * std::pow(radius, 3));
  const double root = std::pow(3.62e-5 * std::pow(wall_stress_in_pa, 2.416), 1 / 0.785) *
                      pi * radius * radius * length / flow * 2 / (2 + 2.416 / 0.785);
  EXPECT_NEAR(run.scalars().at("faces.outlet.haemolysis_index") / std::pow(root, 0.785),
              1, 0.05);
}

TEST(Transport, AgeIsVolumeOverFlowAndFractionsSumToOneAtAnyPecletNumber)
{
  const ProgramRun flow("", crossing);
  ASSERT_LT(flow.summary("/faces/d/min_flow"), -0.2);
  for (const char *diffusivity : {"1", "1e-7"})
    {
      CaseRun run("", crossing + age_and_tracers +
                        Settings{fmt::format("Transport/Diffusivity={}", diffusivity)});
      (*run).restart_from(flow.output());
      const auto scalars = run.scalars();
      const auto at = [&](const std::string &name) {
        return scalars.at("faces." + name);
      };
      EXPECT_NEAR(
        (at("c.mean_age") * at("c.mean_flow") + at("d.mean_age") * at("d.mean_flow")) /
          total_volume(run.mesh()),
        1, 0.003)
        << diffusivity;
      for (const std::string inlet : {"a", "b"})
        EXPECT_NEAR(at("c.share_of." + inlet) + at("d.share_of." + inlet), 1, 0.002)
          << diffusivity;
      const std::vector<double> from_a = run.solve().scalars.at(1).field.at_time(0.4),
                                from_b = run.solve().scalars.at(2).field.at_time(0.4);
      for (std::size_t v = 0; v < from_a.size(); ++v)
        ASSERT_NEAR(from_a[v] + from_b[v], 1, 0.01) << diffusivity;
    }
}

TEST(Transport, AStoredMarchOnTwoRanksGivesWhatHarmonicBalanceDoes)
{
  const ProgramRun marched("", crossing + Settings{"Solver/Method=time stepping",
                                                   "Time/Time points=auto",
                                                   "Time/Steps per cycle=100"});
  const ProgramRun stored({"transport", marched.output(), "--set", age_and_tracers[0],
                           "--set", age_and_tracers[1], "--set",
                           "Output/Frames per period=1"},
                          2);
  ASSERT_EQ(stored.status, 0) << stored.standard_output << stored.standard_error;
  EXPECT_FALSE(contains(stored.standard_output, "cycle"));
  for (const char *array : {"\"Age\"", "\"Fraction_a\""})
    EXPECT_TRUE(
      contains(read_file(marched.output("transport/frames/solution-0000.vtu")), array));

  const auto found = nlohmann::json::parse(
    read_file(marched.output("transport/transport.json")))["faces"]["c"];
  const auto wanted =
    CaseRun("", crossing + age_and_tracers + Settings{"Time/Time points=15"}).scalars();
  EXPECT_NEAR(found["mean_age"].get<double>() / wanted.at("faces.c.mean_age"), 1, 0.02);
  EXPECT_NEAR(found["share_of"]["a"].get<double>(), wanted.at("faces.c.share_of.a"),
              0.01);
  EXPECT_EQ(ProgramRun({"transport", marched.output(), "--set", age_and_tracers[0],
                        "--output", marched.output()})
              .status,
            2);
}
