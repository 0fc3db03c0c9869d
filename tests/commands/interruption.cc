#include "base/text/text.h"
#include "results/files/checkpoint.h"

#include <support/runs.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::string interrupted_case = project_file("prm/bifurcation.prm");

  /// A run that would go on for minutes, with a checkpoint after every step.
  Settings
  endless_run()
  {
    return small_bifurcation() +
           Settings{"Solver/Method=jacobi", "Solver/CFL number=0.001",
                    "Solver/Tolerance=1e-12", "Solver/Maximum steps=1000000"};
  }

  /// Each cycle takes about a second.
  Settings
  slow_march()
  {
    return small_bifurcation() + Settings{"Solver/Method=time stepping",
                                          "Time/Steps per cycle=2000", "Time/Cycles=2",
                                          "Solver/Tolerance=1e-6"};
  }
} // namespace

TEST(Interruption, SignalsLeaveACheckpoint)
{
  for (const std::string signal : {"TERM", "INT"})
    {
      const ProgramRun run(interrupted_case, endless_run(), 1, {},
                           signal_after("  step ", signal, 0));
      EXPECT_EQ(run.status, 3) << run.standard_error;
      EXPECT_EQ(
        ProgramRun(interrupted_case, small_bifurcation(), 1, {"--restart", run.output()})
          .status,
        0);
    }
}

TEST(Interruption, MpirunPassesOnTheUserSignal)
{
  const ProgramRun run(interrupted_case, endless_run(), 2, {},
                       signal_after("  step ", "USR1", 0));
  EXPECT_EQ(run.status, 3) << run.standard_error;
  EXPECT_EQ(
    ProgramRun(interrupted_case, small_bifurcation(), 1, {"--restart", run.output()})
      .status,
    0);
}

TEST(Interruption, AKilledRunLosesNeitherCheckpointNorResults)
{
  const ProgramRun finished(interrupted_case, small_bifurcation());
  const std::string summary = read_file(finished.output("summary.json"));
  const Mesh mesh = CaseRun(interrupted_case, small_bifurcation()).mesh();

  std::vector<std::string> arguments{interrupted_case, "--output", finished.output(),
                                     "--set", "Solver/Checkpoint interval=0"};
  for (const std::string &setting : endless_run())
    arguments.insert(arguments.end(), {"--set", setting});
  for (const double delay : {0., 0.013, 0.07, 0.11})
    {
      EXPECT_EQ(ProgramRun(arguments, 1, signal_after("  step ", "KILL", delay)).status,
                128 + 9);
      EXPECT_EQ(read_checkpoint(finished.output(), mesh, Units()).flow.n_vertices(),
                mesh.vertices.size());
      EXPECT_EQ(read_file(finished.output("summary.json")), summary);
    }
}

TEST(Interruption, NewtonsMethodGoesOnFromItsLastStep)
{
  const Settings settings =
    small_bifurcation() +
    Settings{"Mesh/Cell size=0.08", "Time/Time points=31", "Solver/Tolerance=1e-8"};
  const ProgramRun stopped(interrupted_case, settings, 1, {},
                           signal_after("step   2", "TERM"));
  ASSERT_EQ(stopped.status, 3) << stopped.standard_output;
  const ProgramRun resumed(interrupted_case, settings, 1,
                           {"--restart", stopped.output()});
  EXPECT_EQ(resumed.status, 0) << resumed.standard_error;
  EXPECT_FALSE(contains(resumed.standard_output, "Stokes\n"));
}

TEST(InterruptedMarch, GoesOnFromItsStepOnAnyNumberOfRanks)
{
  const ProgramRun whole(interrupted_case, slow_march());
  const Columns expected = read_columns(whole.output("faces.csv"));
  for (const auto &[words, n_ranks] : {std::pair("in cycle 1", 2U), {"cycle  1 ", 1U}})
    {
      const ProgramRun stopped(interrupted_case, slow_march(), n_ranks, {},
                               signal_after(words, "USR1", 0.1));
      ASSERT_EQ(stopped.status, 3) << stopped.standard_output << stopped.standard_error;
      const ProgramRun resumed(interrupted_case, slow_march(), 3 - n_ranks,
                               {"--restart", stopped.output()});
      ASSERT_EQ(resumed.status, 0) << resumed.standard_error;
      EXPECT_TRUE(contains(resumed.standard_output, "Going on after step"))
        << resumed.standard_output;
      EXPECT_LT(resumed.summary("/newton_steps"), whole.summary("/newton_steps"));
      EXPECT_EQ(resumed.summary("/cycles"), whole.summary("/cycles"));
      for (const auto &[name, values] : read_columns(resumed.output("faces.csv")))
        EXPECT_LT(relative_error(values, expected.at(name)), 1e-5) << name;
      for (const std::string result :
           {"/power_loss", "/faces/wall/mean_tawss", "/change_between_cycles/velocity"})
        EXPECT_NEAR(resumed.summary(result) / whole.summary(result), 1, 1e-3) << result;
    }
}

TEST(InterruptedMarch, IsOnlyAGuessForOtherInput)
{
  const ProgramRun stopped(interrupted_case, slow_march(), 1, {},
                           signal_after("in cycle 1", "TERM"));
  ASSERT_EQ(stopped.status, 3);
  const Settings changed = small_bifurcation() + Settings{"Boundaries/inlet/Scale=1.5"};
  const ProgramRun resumed(interrupted_case,
                           changed + Settings{"Solver/Method=time stepping"}, 1,
                           {"--restart", stopped.output()});
  ASSERT_EQ(resumed.status, 0) << resumed.standard_error;
  EXPECT_NEAR(
    resumed.summary("/faces/inlet/mean_pressure") /
      ProgramRun(interrupted_case, changed).summary("/faces/inlet/mean_pressure"),
    1, 1e-3);
}

TEST(InterruptedSweep, GoesOnFromTheCasesCheckpoint)
{
  const TemporaryFolder folder;
  std::vector<std::string> arguments{"sweep",    interrupted_case,
                                     "--output", folder.path("sweep"),
                                     "--vary",   "Fluid/Viscosity=0.04,0.05"};
  for (const std::string &setting : slow_march())
    arguments.insert(arguments.end(), {"--set", setting});
  ASSERT_EQ(ProgramRun(arguments, 1, signal_after("Case 1 of", "TERM", 0.4)).status, 3);
  const ProgramRun again(arguments);
  ASSERT_EQ(again.status, 0) << again.standard_error;
  EXPECT_TRUE(contains(again.standard_output, "(0.04): up to date"));
  std::string logs;
  for (const auto &entry : std::filesystem::directory_iterator(folder.path("sweep")))
    if (entry.is_directory())
      logs += read_file(entry.path() / "log.txt");
  EXPECT_TRUE(contains(logs, "Going on after step")) << logs;
}
