#include "base/text/text.h"

#include <support/runs.h>

#include <gtest/gtest.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A command on an output folder, which can be stopped and then followed as it advises.
  struct Stoppable
  {
    explicit Stoppable(const std::vector<std::string> &words, const Settings &settings)
      : arguments(words + as_options(settings) + Settings{"--output", output})
    {
    }

    /// Returns what the second run has printed.
    std::string
    stop_and_go_on(const std::string &prefix, const unsigned int n_ranks_after = 1) const
    {
      const ProgramRun stopped(arguments, 1, prefix);
      EXPECT_EQ(stopped.status, 3) << stopped.standard_output << stopped.standard_error;
      const std::string log = std::filesystem::exists(output + "/summary.json")
                                ? "/log-running.txt"
                                : "/log.txt";
      EXPECT_TRUE(contains(read_file(output + log), "Stopped in the stage"));

      EXPECT_TRUE(contains(read_file(output + log), "To go on, run the same command"));

      const bool restarts =
        contains(stopped.standard_error, "the same command with --restart " + output);
      EXPECT_TRUE(restarts || contains(stopped.standard_error, "the same command again"))
        << stopped.standard_error;
      const ProgramRun resumed(arguments +
                                 (restarts ? Settings{"--restart", output} : Settings()),
                               n_ranks_after);
      EXPECT_EQ(resumed.status, 0) << resumed.standard_output << resumed.standard_error;
      for (const auto &entry : std::filesystem::directory_iterator(output))
        EXPECT_FALSE(contains(entry.path().filename().string(), "running") ||
                     contains(entry.path().filename().string(), "kept"))
          << entry.path();
      return resumed.standard_output;
    }

    void
    expect_results_of(const ProgramRun &whole,
                      const std::vector<std::string> &results,
                      const double tolerance) const
    {
      for (const std::string &result : results)
        EXPECT_NEAR(summary_in(output, result) / whole.summary(result), 1, tolerance)
          << result;
    }

    TemporaryFolder folder;
    std::string output = folder.path("output");
    std::vector<std::string> arguments;
  };

  const std::string stopped_fork = project_file("prm/bifurcation.prm");

  /// Its steps take long enough for a signal to come between them.
  const Settings slow_newton =
    small_bifurcation() +
    Settings{"Mesh/Cell size=0.08", "Time/Time points=31", "Solver/Tolerance=1e-8"};
} // namespace

TEST(Stopping, AHangUpAClosedPipeAndADoubleSignalAllSaveTheFlow)
{
  const std::string closed_pipe =
    "bash -c '\"$@\" | grep -q \"step   1\"; exit ${PIPESTATUS[0]}' bash";
  const std::string twice = replace_all(signal_after("step   1", "TERM"), "; wait",
                                        "; sleep 0.005; pkill -TERM -P $!; wait");
  for (const std::string &prefix : {signal_after("step   1", "HUP"), closed_pipe, twice})
    {
      SCOPED_TRACE(prefix);
      EXPECT_FALSE(contains(Stoppable({stopped_fork}, slow_newton).stop_and_go_on(prefix),
                            "Stokes\n"));
    }
}

TEST(Stopping, WhileMeshingEndsAtOnceAndAfterItKeepsTheMesh)
{
  const Settings fine =
    small_bifurcation() + Settings{"Mesh/Cell size=0.04", "Time/Time points=1"};
  const Stoppable run({stopped_fork}, fine);
  const ProgramRun meshing(run.arguments, 1, signal_after("hb_ns", "INT", 0.1));
  EXPECT_EQ(meshing.status, 3) << meshing.standard_error;
  EXPECT_TRUE(
    contains(read_file(run.output + "/log.txt"), "Stopped in the stage 'mesh'"));
  EXPECT_TRUE(
    contains(ProgramRun({"reduce", run.output}).standard_error, "has not finished"));
  EXPECT_TRUE(contains(run.stop_and_go_on(signal_after("Memory:", "INT"), 2),
                       "as the unfinished run"));
}

TEST(Stopping, ElasticWallsAndNetworksGoOnUnderEitherMethod)
{
  const Settings circulation =
    soft_walls() + Settings{"Mesh/Cell size=0.3", "Transport/Tracers=false",
                            "Output/Frames per period=0"};
  const std::string file = project_file("prm/fontan.prm");
  for (const auto &[method, words] :
       {std::pair(Settings{"Time/Time points=11", "Solver/Tolerance=1e-5"}, "step   3"),
        {Settings{"Solver/Method=time stepping", "Time/Steps per cycle=200",
                  "Time/Cycles=4"},
         "cycle  2 "}})
    {
      SCOPED_TRACE(method[0]);
      const Stoppable run({file}, circulation + method);
      const std::string log = run.stop_and_go_on(signal_after(words, "USR1"), 2);
      EXPECT_TRUE(contains(log, "Starting from") && !contains(log, "other input")) << log;
      run.expect_results_of(ProgramRun(file, circulation + method),
                            {"/faces/lpa/mean_flow", "/faces/ivc/max_pressure",
                             "/faces/wall/max_displacement"},
                            2e-3);
    }
}

TEST(Stopping, InTheTransportKeepsTheFlowAndTheFinishedScalars)
{
  const Settings carried =
    small_bifurcation() + Settings{"Transport/Age=true", "Transport/Tracers=true",
                                   "Transport/Haemolysis=song",
                                   "Transport/Time points=127"};
  for (const Settings &method : {Settings{}, {"Solver/Method=time stepping"}})
    {
      const Stoppable run({stopped_fork}, carried + method);
      const std::string log =
        run.stop_and_go_on(signal_after("Age: residual", "TERM"), 2);
      EXPECT_FALSE(contains(log, "  step ") || contains(log, "  cycle ")) << log;
      EXPECT_TRUE(contains(log.substr(log.find("Age: residual"), 50), "after 0 linear"))
        << log;
      run.expect_results_of(ProgramRun(stopped_fork, carried + method),
                            {"/faces/internal/mean_age",
                             "/faces/external/haemolysis_index",
                             "/faces/wall/mean_tawss"},
                            1e-3);
    }

  const ProgramRun flow(stopped_fork, small_bifurcation());
  const std::string log =
    Stoppable({"transport", flow.output()}, {carried.end() - 4, carried.end()})
      .stop_and_go_on(signal_after("Age: residual", "TERM"));
  EXPECT_TRUE(contains(log.substr(log.find("Age: residual"), 50), "after 0 linear"))
    << log;
}

TEST(Stopping, ATuningGoesOnFromItsValues)
{
  const TemporaryFolder folder;
  const Stoppable run(
    {"tune", stopped_fork,
     folder.write(
       "targets.prm",
       "set Systolic pressure = 120 mmHg\nset Diastolic pressure = 80 mmHg\n")},
    slow_newton);
  const std::string log = run.stop_and_go_on(signal_after("Solve 1", "INT"), 2);
  EXPECT_TRUE(contains(log, "Solve 1: systolic 120") ||
              contains(log, "Solve 1: systolic 119"))
    << log;
}

TEST(Stopping, ARefinementGoesOnFromItsMesh)
{
  const Settings pipe =
    windkessel_pipe() + Settings{"Mesh/Cell size=0.2", "Mesh/Maximum cells=40000",
                                 "Mesh/Target error=1e-4", "Time/Time points=3"};
  const TemporaryFolder folder;
  const Stoppable run({"refine", folder.write("case.prm", "set Units = cgs\n")}, pipe);
  const std::string log = run.stop_and_go_on(signal_after("=== Mesh 3", "INT"), 2);
  EXPECT_FALSE(contains(log, "=== Mesh 2")) << log;
  run.expect_results_of(
    ProgramRun("", pipe, 1, {}, "", "refine"),
    {"/cells", "/estimated_mesh_errors/tawss", "/estimated_mesh_errors/pressure_drop"},
    0.02);
}

TEST(Stopping, ASweepKeepsTheRowsThatStillHold)
{
  const Stoppable run({"sweep", stopped_fork}, small_bifurcation());
  ASSERT_EQ(ProgramRun(run.arguments + Settings{"--vary", "Fluid/Viscosity=0.05"}).status,
            0);
  const auto last_row = [&](const Settings &more) {
    EXPECT_EQ(ProgramRun(run.arguments + more +
                           Settings{"--vary", "Fluid/Viscosity=0.02:0.04:0.0001,0.05"},
                         1, signal_after("Case 1 of", "INT"))
                .status,
              3);
    return split(trim(read_file(run.output + "/sweep.csv")), '\n').back();
  };
  EXPECT_TRUE(starts_with(last_row({}), "0.05,true"));
  EXPECT_TRUE(contains(last_row({"--set", "Fluid/Density=1"}), "interrupted"));
}
