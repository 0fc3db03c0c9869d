#include "base/text/text.h"
#include "commands/compare.h"
#include "result_case.h"
#include "results/files/checkpoint.h"

#include <hb_ns/base/exceptions.h>

#include <nlohmann/json.hpp>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

using namespace hb_ns;
namespace fs = std::filesystem;

namespace
{
  double
  distance(const PeriodicField &a, const PeriodicField &b)
  {
    double largest = a.coefficients.size() == b.coefficients.size() ? 0 : 1e99;
    for (std::size_t i = 0; i < a.coefficients.size(); ++i)
      largest = std::max(largest, std::abs(a.coefficients[i] - b.coefficients.at(i)));
    return largest;
  }

  /// Makes writes beyond a size fail, as on a full disk.
  class FileSizeLimit
  {
  public:
    explicit FileSizeLimit(const rlim_t n_bytes)
      : handler(std::signal(SIGXFSZ, SIG_IGN))
    {
      getrlimit(RLIMIT_FSIZE, &usual);
      const rlimit lower = {n_bytes, usual.rlim_max};
      setrlimit(RLIMIT_FSIZE, &lower);
    }

    ~FileSizeLimit()
    {
      setrlimit(RLIMIT_FSIZE, &usual);
      std::signal(SIGXFSZ, handler);
    }

  private:
    void (*handler)(int);
    rlimit usual{};
  };
} // namespace

TEST(OutputFolder, SummaryAndLogHoldTheLastWords)
{
  tests::ResultCase pipe;
  pipe.mesh.faces[0].name = "a,\"b";
  pipe.set_plug_flow();
  Results results = pipe.results();
  EXPECT_FALSE(fs::exists(pipe.output()));
  pipe.write(results, {3, 1, 50, "set Units = cgs\n", 0.02}, [&](RunFacts &facts) {
    facts.wall_seconds = 7;
    pipe.log.warn("A late doubt.");
  });
  const auto summary =
    nlohmann::json::parse(tests::read_file(pipe.output("summary.json")));
  EXPECT_EQ(summary["wall_seconds"], 7);
  EXPECT_EQ(summary["ranks"], 3);
  EXPECT_EQ(summary["warnings"].back(), "A late doubt.");
  EXPECT_NEAR(summary["faces"]["a,\"b"]["mean_pressure"].get<double>(), 100, 1e-10);
  EXPECT_EQ(tests::read_columns(pipe.output("faces.csv")).count("Q_a,\"b"), 1U);
  EXPECT_EQ(tests::read_file(pipe.output("log.txt")), pipe.log.text());
  EXPECT_EQ(tests::read_file(pipe.output("parameters.prm")), "set Units = cgs\n");
}

TEST(OutputFolder, NewRunRemovesOnlyItsOwnStaleFiles)
{
  tests::ResultCase pipe;
  pipe.set_plug_flow();
  pipe.folder.write("output/parameters.prm", "mine");
  pipe.write("Frames per period = 3 | Probes = 0,0,1");
  pipe.folder.write("output/frames/solution-0007.vtu", "mine too");
  pipe.write("Frames per period = 0");
  for (const char *stale : {"probes.csv", "solution.pvd", "frames/solution-0002.vtu",
                            ".hb_ns-staging", "faces.csv.kept"})
    EXPECT_FALSE(fs::exists(pipe.output(stale))) << stale;
  EXPECT_EQ(tests::read_file(pipe.output("parameters.prm.kept")), "mine");
  EXPECT_EQ(tests::read_file(pipe.output("frames/solution-0007.vtu")), "mine too");
}

TEST(OutputFolder, FullDiskLosesNeitherTheOldResultsNorTheNewSolution)
{
  tests::ResultCase pipe;
  pipe.set_plug_flow();
  pipe.write();
  const PeriodicField old_flow = pipe.solution.flow;
  const std::string old_faces = tests::read_file(pipe.output("faces.csv"));
  pipe.solution.flow(0, 2, 0) = 99;
  const auto write_within = [&](const rlim_t n_bytes, const std::string &failing_file) {
    tests::expect_input_error(
      [&] {
        const FileSizeLimit limit(n_bytes);
        pipe.write();
      },
      {"Cannot write", failing_file});
    EXPECT_EQ(tests::read_file(pipe.output("faces.csv")), old_faces);
    EXPECT_EQ(
      distance(read_checkpoint(pipe.output("checkpoint.h5"), pipe.mesh, Units()).flow,
               old_flow),
      0);
    return read_checkpoint(pipe.output(), pipe.mesh, Units()).flow;
  };
  EXPECT_EQ(distance(write_within(1000, "checkpoint"), old_flow), 0);
  EXPECT_EQ(distance(write_within(500'000, "report.html"), pipe.solution.flow), 0);
}

TEST(Checkpoint, RestartFindsTheNewestState)
{
  tests::ResultCase pipe;
  pipe.set_plug_flow();
  for (const double mark : {5, 6, 7, 8})
    {
      pipe.solution.flow(3, 1, 1) = mark;
      if (mark == 5 || mark == 7)
        pipe.save_progress();
      else
        pipe.write();
      EXPECT_EQ(distance(read_checkpoint(pipe.output(), pipe.mesh, Units()).flow,
                         pipe.solution.flow),
                0);
      EXPECT_EQ(load_checkpoint(pipe.output("checkpoint.h5"), Units()).flow(3, 1, 1),
                mark == 7 ? 6 : mark);
    }
}

TEST(Checkpoint, Version1StillOpensInOtherUnitsAndVertexOrder)
{
  // It holds block_pipe(1, 2, 2, 1) in cgs, with u_y = i k y and p = 100 z in harmonic k.
  const std::string file = HB_NS_SOURCE_DIR "/tests/results/checkpoint-version-1.h5";
  Mesh mesh = tests::block_pipe(0.01, 0.02, 2, 1);
  std::reverse(mesh.vertices.begin(), mesh.vertices.end());
  std::reverse(mesh.input_numbers.begin(), mesh.input_numbers.end());
  std::reverse(mesh.cells.begin(), mesh.cells.end());
  for (Tetrahedron &cell : mesh.cells)
    for (unsigned int &vertex : cell)
      vertex = mesh.vertices.size() - 1 - vertex;

  const PeriodicField flow = read_checkpoint(file, mesh, Units("si")).flow;
  EXPECT_EQ(flow.period, 0.8);
  for (unsigned int v = 0; v < mesh.vertices.size(); ++v)
    {
      EXPECT_LT(std::abs(flow(v, 1, 1) - Complex(0, mesh.vertices[v][1])), 1e-15);
      EXPECT_LT(std::abs(flow(v, 3, 0) - 1000 * mesh.vertices[v][2]), 1e-12);
    }
  tests::expect_input_error([&] { read_checkpoint(file, mesh, Units()); },
                            {"another mesh", "Length unit"});
  tests::expect_input_error(
    [&] { read_checkpoint(file, tests::block_pipe(1, 2, 1, 2), Units()); },
    {file, "another mesh"});
}

TEST(Checkpoint, Version2StillOpensWithItsMarch)
{
  // Version 1's sample, to which h5py has added what is new.
  const Checkpoint checkpoint =
    read_checkpoint(HB_NS_SOURCE_DIR "/tests/results/checkpoint-version-2.h5",
                    tests::block_pipe(1, 2, 2, 1), Units());
  EXPECT_EQ(checkpoint.flow.period, 0.8);
  EXPECT_EQ(checkpoint.method, "time stepping");
  EXPECT_EQ(checkpoint.march_input, "cgs 12");
  const MarchState expected{{"subscales", std::vector<float>{0.5, -2}},
                            {"stepper", std::vector<double>{3, 0.1}}};
  EXPECT_EQ(checkpoint.march, expected);
}

TEST(Checkpoint, AnotherRunsIsKeptAndOnesOwnReplaced)
{
  tests::ResultCase pipe;
  pipe.set_plug_flow();
  pipe.folder.write("output/checkpoint.h5", "a night's work");
  {
    RunFolder stopped(pipe.output());
    pipe.save_progress(&stopped);
    pipe.save_progress(&stopped);
  }
  RunFolder resumed(pipe.output());
  resumed.take_over(pipe.output("checkpoint.h5"));
  Results results = pipe.results();
  pipe.write(results, {}, {}, &resumed);
  EXPECT_EQ(tests::read_file(pipe.output("checkpoint.h5.kept")), "a night's work");
  EXPECT_FALSE(fs::exists(pipe.output("checkpoint.h5.kept-2")));
}

TEST(Checkpoint, ThatCannotBeWrittenDoesNotEndTheSolve)
{
  tests::CaseRun run("", tests::operator+
                     (tests::windkessel_pipe(), {"Solver/Checkpoint interval=0"}));
  const FileSizeLimit limit(1000);
  run.solve();
  EXPECT_TRUE(contains(run.log_text(), "goes on without a checkpoint")) << run.log_text();
}

TEST(Checkpoint, DamageIsRefusedByNameOrChangesNothing)
{
  tests::ResultCase pipe;
  pipe.mesh = tests::block_pipe(1, 2, 2, 1);
  pipe.set_plug_flow();
  pipe.save_progress();
  const std::string sound = tests::read_file(pipe.output("checkpoint.h5"));
  ASSERT_NO_THROW(read_checkpoint(pipe.output(), pipe.mesh, Units()));
  for (std::size_t place = 0; place < sound.size(); place += 29)
    {
      std::string bytes = sound;
      bytes[place] ^= 0x10;
      try
        {
          const PeriodicField flow =
            read_checkpoint(pipe.folder.write("flipped.h5", bytes), pipe.mesh, Units())
              .flow;
          EXPECT_EQ(distance(flow, pipe.solution.flow), 0) << place;
          EXPECT_EQ(flow.period, 0.8) << place;
        }
      catch (const InputError &error)
        {
          EXPECT_TRUE(contains(error.what(), "flipped.h5 is damaged")) << error.what();
        }
    }
  const std::string cut = pipe.folder.write("cut.h5", sound.substr(0, sound.size() - 9));
  tests::expect_input_error([&] { read_checkpoint(cut, pipe.mesh, Units()); },
                            {"cut.h5", "damaged"});
}

TEST(Compare, GivesThePapersErrorAcrossUnitsAndTimePoints)
{
  tests::ResultCase reference;
  reference.set_plug_flow();
  reference.write();
  tests::ResultCase steady;
  steady.setting.units = Units("si");
  steady.mesh = tests::block_pipe(0.01, 0.02, 3, 2);
  steady.set_flow(
    [](const Point &p, unsigned int) -> std::array<Complex, 4> {
      return {0, 0, 0.02, 10.9 - 100 * p[2]};
    },
    1);
  steady.write();
  fs::rename(steady.output(), steady.folder.path("moved"));

  const auto errors =
    nlohmann::json::parse(compare_runs(steady.folder.path("moved"), reference.output()));
  EXPECT_NEAR(errors["velocity_error"].get<double>(), 2 / pi, 1e-3);
  EXPECT_NEAR(errors["flow_error"]["outlet"].get<double>(), 2 / pi, 1e-5);
  EXPECT_NEAR(errors["pressure_error"].get<double>(), 9. / 90, 1e-10);
  EXPECT_NEAR(errors["pressure_range_error"].get<double>(), 9. / 20, 1e-10);
  fs::remove(steady.folder.path("moved/wall.vtu"));
  EXPECT_TRUE(
    nlohmann::json::parse(compare_runs(steady.folder.path("moved"), reference.output()))
      .at("tawss_error")
      .is_null());
  EXPECT_EQ(nlohmann::json::parse(
              compare_runs(reference.output(), reference.output()))["velocity_error"],
            0);
  tests::expect_input_error([&] { compare_runs(steady.output(), reference.output()); },
                            {"checkpoint.h5"});
}
