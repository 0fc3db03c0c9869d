#include "base/text/text.h"

#include <hb_ns/base/parameters.h>

#include <support/runs.h>
#include <support/voxels.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  ProgramRun
  tune_to(const TemporaryFolder &folder,
          const std::string &targets,
          const unsigned int n_ranks = 1,
          const std::string &name = "targets.prm")
  {
    return {Settings{"tune", project_file("prm/bifurcation.prm"),
                     folder.write(name, targets), "--set", "Mesh/Cell size=0.2", "--set",
                     "Time/Time points=7", "--output", folder.path("tuned")},
            n_ranks};
  }
} // namespace

TEST(Tuning, TheWrittenCaseMeetsTheMeasurements)
{
  const TemporaryFolder folder;
  const ProgramRun tuning =
    tune_to(folder,
            "set Systolic pressure = 150 mmHg\nset Diastolic pressure = 70 mmHg\n"
            "subsection Flow split\nset internal = 0.45\nset external = 55 %\nend\n",
            2);
  ASSERT_EQ(tuning.status, 0) << tuning.standard_output << tuning.standard_error;
  EXPECT_FALSE(contains(tuning.standard_output, "Solve 6")) << tuning.standard_output;

  const auto scalars = CaseRun(folder.path("tuned/tuned.prm"), {}).scalars();
  constexpr double mm_hg = 1333.22;
  EXPECT_NEAR(scalars.at("faces.inlet.max_pressure") / (150 * mm_hg), 1, 0.01);
  EXPECT_NEAR(scalars.at("faces.inlet.min_pressure") / (70 * mm_hg), 1, 0.01);
  EXPECT_NEAR(scalars.at("faces.external.flow_split") / 0.55, 1, 0.01);
}

TEST(Tuning, FindsTheModulusOfElasticWalls)
{
  const TemporaryFolder folder;
  const auto tuned = [&](const std::string &targets) {
    const ProgramRun tuning(project_file("prm/bifurcation.prm"),
                            small_bifurcation() +
                              Settings{"Boundaries/wall/Type=elastic wall",
                                       "Boundaries/wall/Elastic modulus=1 MPa",
                                       "Boundaries/wall/Thickness=10 %"},
                            1, {folder.write("targets.prm", targets)}, "", "tune");
    EXPECT_EQ(tuning.status, 0) << tuning.standard_output << tuning.standard_error;
    EXPECT_FALSE(contains(tuning.standard_output, "Solve 6")) << tuning.standard_output;
    const Section file = read_parameter_file(tuning.output("tuned.prm"));
    return std::pair(Section(file)
                       .subsection("Boundaries")
                       .subsection("wall")
                       .quantity("Elastic modulus", dimensions::pressure, Units()),
                     tuning.summary("/faces/inlet/max_pressure") -
                       tuning.summary("/faces/inlet/min_pressure"));
  };
  // c^2 = E h / (2 rho R (1 - nu^2)).
  const auto [modulus, pulse_pressure] = tuned("set Pulse wave velocity = 3 m/s\n");
  EXPECT_NEAR(modulus / (300. * 300 * 2 * 1.06 * 0.75 / 0.1), 1, 0.01);
  EXPECT_NEAR(tuned("set Pulse pressure = " + std::to_string(pulse_pressure) +
                    "\nset Tolerance = 0.002\n")
                  .first /
                modulus,
              1, 0.05);
}

TEST(Tuning, TargetsOutOfReachAreSaidToBe)
{
  const TemporaryFolder folder;
  const ProgramRun tuning =
    tune_to(folder, "set Systolic pressure = 100 mmHg\nset Diastolic pressure = 99.99 "
                    "mmHg\nset Tolerance = 1e-5\n");
  EXPECT_EQ(tuning.status, 3);
  EXPECT_TRUE(contains(tuning.standard_output + tuning.standard_error, "did not reach"));
  EXPECT_TRUE(
    contains(tuning.standard_output, "Targets: systolic 100 mmHg, diastolic 99.99 mmHg"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("tuned/tuned.prm")));

  const ProgramRun refused =
    tune_to(folder,
            packed("Patient 3\nTarget,Value,Notes\nFlow split/external,0.6,by MRI\nFlow "
                   "split/internal,60 %,\n"),
            1, "targets.csv.gz");
  EXPECT_EQ(refused.status, 2);
  EXPECT_TRUE(contains(refused.standard_error, "add up to 1.2"))
    << refused.standard_error;
}

TEST(Tuning, MeetsTheExtremesThatAMarchedFlowReports)
{
  // The pulse is too sharp for the harmonics that a march stores.
  const TemporaryFolder folder;
  const Settings sharp =
    windkessel_pipe({"Type=inflow", "Table=0 2; 0.1 2; 0.105 9; 0.11 2; 1 2"}) +
    Settings{"Mesh/Cell size=0.2", "Time/Steps per cycle=400"};
  const ProgramRun tuning(
    "", sharp, 1,
    {folder.write("targets.prm", "set Systolic pressure = 120 mmHg\nset Diastolic "
                                 "pressure = 80 mmHg\nset Tolerance = 0.003\n")},
    "", "tune");
  ASSERT_EQ(tuning.status, 0) << tuning.standard_output << tuning.standard_error;
  ASSERT_EQ(tuning.summary("/steps_per_cycle"), 400);
  EXPECT_NEAR(tuning.summary("/faces/inlet/max_pressure") / (120 * 1333.22), 1, 0.003);
  EXPECT_NEAR(tuning.summary("/faces/inlet/min_pressure") / (80 * 1333.22), 1, 0.003);
}

TEST(Tuning, ASplitIsAShareOfTheInflowAlsoBesideAPrescribedOutflow)
{
  const TemporaryFolder folder;
  Settings fork{"Mesh/Shape=tree",
                "Mesh/Cell size=0.16",
                ("Mesh/Segments=0 0 0, 0 0 1, 0.3, inlet; 0 0 1, -1 0 2, 0.2, a; 0 0 1, "
                 "1 0 2, 0.2, b; 0 0 1, 0 1 2, 0.2, c"),
                "Boundaries/inlet/Type=inflow",
                "Boundaries/inlet/Flow=2",
                "Boundaries/c/Type=inflow",
                "Boundaries/c/Flow=-0.4",
                "Boundaries/wall/Type=wall"};
  for (const std::string path : {"Boundaries/a/", "Boundaries/b/"})
    fork = fork + Settings{path + "Type=rcr", path + "Proximal resistance=5e3",
                           path + "Capacitance=1e-5", path + "Distal resistance=5e4"};
  const auto tune = [&](const std::string &splits) {
    return ProgramRun(
      "", fork, 1,
      {folder.write("targets.prm", "subsection Flow split\n" + splits + "end\n")}, "",
      "tune");
  };
  EXPECT_NEAR(tune("set a = 0.5\nset b = 0.3\n").summary("/faces/a/flow_split"), 0.5,
              0.005);
  EXPECT_TRUE(
    contains(tune("set a = 0.5\nset b = 0.5\n").standard_error, "add up to 0.8"));
}
