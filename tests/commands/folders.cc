#include "base/text/text.h"
#include "results/files/staged_folder.h"
#include "solvers/memory.h"

#include <support/runs.h>

#include <gtest/gtest.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::string folder_case = project_file("prm/bifurcation.prm");

  std::vector<std::string>
  solve_into(const std::string &folder, const Settings &more = {})
  {
    return Settings{folder_case, "--output", folder} +
           as_options(small_bifurcation() + more);
  }
} // namespace

TEST(Folders, ASecondRunIsRefusedWhileTheFirstWrites)
{
  const TemporaryFolder folder;
  auto lock = FolderLock::take(folder.path("out"));
  const ProgramRun second(solve_into(folder.path("out")));
  EXPECT_EQ(second.status, 2);
  EXPECT_TRUE(contains(second.standard_error, "Another run is writing"))
    << second.standard_error;
  lock = nullptr;
  EXPECT_EQ(ProgramRun(solve_into(folder.path("out"))).status, 0);

  // Scalars in the folder belong to its flow, and those elsewhere do not.
  lock = FolderLock::take(folder.path("out"));
  const Settings carry{"transport", folder.path("out"), "--set", "Transport/Age=true"};
  EXPECT_TRUE(contains(ProgramRun(carry).standard_error, "Another run is writing"));
  EXPECT_EQ(ProgramRun(carry + Settings{"--output", folder.path("age")}).status, 0);
}

TEST(Folders, ACommandRemovesOnlyWhatIsStillItsOwn)
{
  const TemporaryFolder folder;
  const std::string output = folder.path("out");
  const Settings sweep =
    Settings{"sweep", "--vary", "Fluid/Viscosity=0.04"} + solve_into(output);
  ASSERT_EQ(ProgramRun(sweep).status, 0);
  ASSERT_EQ(ProgramRun(solve_into(output)).status, 0);
  const std::string log = read_file(output + "/log.txt");
  folder.write("out/sweep.csv", "my notes");
  ASSERT_EQ(ProgramRun(sweep).status, 0);
  EXPECT_EQ(read_file(output + "/log.txt"), log);
  EXPECT_EQ(read_file(output + "/sweep.csv.kept"), "my notes");
  EXPECT_TRUE(contains(read_file(output + "/log-sweep.txt"), "up to date"));
}

TEST(Folders, AKillWhileReplacingIsCompletedByTheNextCommand)
{
  const TemporaryFolder folder;
  const std::string output = folder.path("out");
  const Settings frames{"Output/Frames per period=600"};
  ASSERT_EQ(ProgramRun(solve_into(output, frames)).status, 0);
  ASSERT_EQ(ProgramRun({"transport", output, "--set", "Transport/Age=true", "--set",
                        "Output/Frames per period=1"})
              .status,
            0);
  const std::string kill =
    "bash -c '\"$@\" & while [ -e " + output +
    "/summary.json ] && kill -0 $!; do :; done; kill -KILL $!; wait $!' bash";
  const ProgramRun killed(
    solve_into(output, frames + Settings{"Boundaries/inlet/Scale=2"}), 1, kill);

  EXPECT_EQ(ProgramRun({"compare", output, output}).status, 0);
  EXPECT_NEAR(summary_in(output, "/faces/inlet/mean_flow"), -2, 1e-9);
  EXPECT_NEAR(read_columns(output + "/faces.csv").at("Q_inlet")[0], -2, 1e-9);
  for (const std::string &file : files_in_manifest(output + "/summary.json"))
    EXPECT_TRUE(std::filesystem::exists(folder.path("out/" + file))) << file;
  EXPECT_FALSE(std::filesystem::exists(output + "/transport"));
}

TEST(Folders, AnUnfinishedRunHasNoPartInTheFinishedResults)
{
  const TemporaryFolder folder;
  const std::string output = folder.path("out");
  ASSERT_EQ(ProgramRun(solve_into(output)).status, 0);
  const std::string log = read_file(output + "/log.txt"),
                    circuit = ProgramRun({"reduce", output}).standard_output;
  // The checkpoint fits under this limit, and the report does not.
  const ProgramRun full(solve_into(output, {"Boundaries/inlet/Scale=2"}), 1,
                        "bash -c 'ulimit -f 300; exec \"$@\"' bash");
  ASSERT_EQ(full.status, 2) << full.standard_error;
  ASSERT_TRUE(std::filesystem::exists(output + "/checkpoint-running.h5"));
  EXPECT_EQ(read_file(output + "/log.txt"), log);
  EXPECT_EQ(ProgramRun({"reduce", output}).standard_output, circuit);
}

TEST(Folders, NoInputIsLost)
{
  const TemporaryFolder folder;
  ASSERT_EQ(ProgramRun(solve_into(folder.path("out"))).status, 0);
  const std::string stored = folder.path("out/parameters.prm"), text = read_file(stored);
  ASSERT_EQ(ProgramRun({stored}).status, 0);
  EXPECT_FALSE(std::filesystem::exists(stored + ".kept"));
  ASSERT_EQ(ProgramRun({stored, "--set", "Fluid/Viscosity=0.05"}).status, 0);
  EXPECT_EQ(read_file(stored + ".kept"), text);

  const std::string table = folder.write("study/sweep.csv", "Fluid/Viscosity\n0.04\n");
  EXPECT_EQ(
    ProgramRun(Settings{"sweep", "--cases", table} + solve_into(folder.path("study")))
      .status,
    2);
  EXPECT_EQ(read_file(table), "Fluid/Viscosity\n0.04\n");
}

TEST(Folders, APathInATableOfCasesLeadsFromTheTable)
{
  const TemporaryFolder folder;
  const std::string file = folder.write("case.prm", "set Units = cgs\n");
  folder.write("q.flow", "0 3\n1 3\n");
  folder.write("only_here.flow", "0 2\n1 2\n");
  folder.write("patient/q.flow", "0 7\n1 7\n");
  const std::string table = folder.write(
    "patient/cases.csv", "Boundaries/inlet/Waveform\nq.flow\nonly_here.flow\n");
  ASSERT_EQ(ProgramRun(Settings{"sweep", file, "--cases", table, "--output",
                                folder.path("study")} +
                       as_options(windkessel_pipe({"Type=inflow"})))
              .status,
            0);
  const std::vector<std::string> rows =
    split(read_file(folder.path("study/sweep.csv")), '\n');
  EXPECT_TRUE(contains(rows.at(1), ",-7,")) << rows[1];
  EXPECT_TRUE(contains(rows.at(2), ",-2,")) << rows[2];
}

TEST(StandardOutput, ThatCannotBeWrittenIsAnError)
{
  const TemporaryFolder folder;
  for (const std::string redirection : {">/dev/full", ">&-"})
    for (const std::vector<std::string> &arguments :
         {solve_into(folder.path("out")), {"reduce", folder.path("out")}, {"--help"}})
      {
        const ProgramRun run(arguments, 1, "sh -c '\"$@\" " + redirection + "' sh");
        EXPECT_EQ(run.status, 2);
        EXPECT_TRUE(contains(run.standard_error, "standard output"))
          << run.standard_error;
      }
  EXPECT_EQ(summary_in(folder.path("out"), "/converged"), 1);
}

TEST(Starting, WithoutALauncherNeedsNoTemporaryFolder)
{
  // So there is none for many runs to race for.
  EXPECT_EQ(ProgramRun({"--version"}, 1, "TMPDIR=/dev/null").status, 0);
}

TEST(MemoryLimits, ThoseOfControlGroupsOfEitherVersionAreFound)
{
  const TemporaryFolder root;
  root.write("memory/slurm/job_7/memory.limit_in_bytes", "1073741824\n");
  root.write("memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("user.slice/memory.max", "536870912\n");
  root.write("user.slice/a.scope/memory.max", "max\n");
  EXPECT_EQ(
    group_memory_limit("5:cpu,cpuacct:/\n4:memory:/slurm/job_7/step_0\n", root.path()),
    1024);
  EXPECT_EQ(group_memory_limit("0::/user.slice/a.scope\n", root.path()), 512);
  EXPECT_GT(group_memory_limit("0::/other\n", root.path()), 1e9);
}

TEST(MemoryLimits, UlimitAndTheTransportCount)
{
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "The sanitizer reserves terabytes of addresses.";
#endif
  const auto validate = [](const Settings &more) {
    return ProgramRun(folder_case, Settings{"Mesh/Cell size=0.05"} + more, 1,
                      {"--validate"}, "bash -c 'ulimit -v 1800000; exec \"$@\"' bash");
  };
  EXPECT_EQ(validate({}).status, 0);
  const ProgramRun refused =
    validate({"Transport/Age=true", "Transport/Time points=255"});
  EXPECT_EQ(refused.status, 2);
  for (const char *words : {"ulimit", "Transport/Time points"})
    EXPECT_TRUE(contains(refused.standard_error, words)) << refused.standard_error;
}
