#include "base/text/text.h"
#include "mesh/read/point_arrays.h"

#include <support/meshes.h>
#include <support/runs.h>
#include <support/womersley.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  ProgramRun
  refine(const std::string &file,
         const Settings &settings,
         const unsigned int n_ranks = 1)
  {
    return {file,    settings + Settings{"Output/Frames per period=0"}, n_ranks, {}, "",
            "refine"};
  }

  /// That of prm/womersley.prm.
  double
  exact_womersley_tawss()
  {
    constexpr double radius = 0.5, viscosity = 0.04, density = 1.06;
    const Complex amplitude =
      3. *
      WomersleyFlow(radius * std::sqrt(2 * pi * density / viscosity)).wall_shear_rate();
    double mean = 0;
    for (int i = 0; i < 1000; ++i)
      mean +=
        std::abs(4 / pi + (amplitude * std::polar(1., 2e-3 * pi * i)).real()) / 1000;
    return viscosity * mean / std::pow(radius, 3);
  }
} // namespace

TEST(Refine, BoundsTheTrueErrorOfWomersleysWallShear)
{
  for (const std::string n_layers : {"0", "3"})
    {
      SCOPED_TRACE(n_layers);
      const ProgramRun run = refine(project_file("prm/womersley.prm"),
                                    {"Mesh/Cells per radius=3", "Mesh/Target error=0.03",
                                     "Mesh/Boundary layers=" + n_layers},
                                    2);
      ASSERT_EQ(run.status, 0) << run.standard_error;
      const std::vector<double> tawss =
        read_point_arrays(run.output("wall.vtu")).arrays.at("TAWSS");
      const double error =
        relative_error(tawss, std::vector(tawss.size(), exact_womersley_tawss()));
      const double estimate = run.summary("/estimated_mesh_errors/tawss");
      EXPECT_LT(error, 0.04);
      EXPECT_LT(error, 2 * estimate);
      EXPECT_LE(estimate, 0.03);

      const std::vector<std::string> rows =
        split(trim(read_file(run.output("refinement.csv"))), '\n');
      EXPECT_GE(rows.size(), 4U);
      EXPECT_EQ(parse_number(split(rows.back(), ',')[0]), run.summary("/cells"));
      EXPECT_TRUE(
        contains(read_file(run.output("report.html")), "\"meshes\":[{\"cells\":"));
    }
}

TEST(Refine, RemeshesAVolumeAndStopsAtTheCellLimit)
{
  const TemporaryFolder folder;
  write_mesh_complete(pipe_mesh(0.3, 2, 0.12), folder.path("mesh"));
  const Settings settings =
    windkessel_pipe() +
    Settings{"Mesh/Shape=", "Mesh/Cell size=", "Mesh/File=" + folder.path("mesh"),
             "Mesh/Target error=1e-4"};
  const ProgramRun run = refine("", settings + Settings{"Mesh/Maximum cells=45000"});
  ASSERT_EQ(run.status, 0) << run.standard_output << run.standard_error;
  EXPECT_GT(run.summary("/estimated_mesh_errors/pressure_drop"), 1e-4);
  EXPECT_LE(run.summary("/cells"), 45000);
  EXPECT_TRUE(contains(read_file(run.output("summary.json")), "miss the target"));

  // What it stored makes the finest mesh again.
  const ProgramRun again(run.output("parameters.prm"), {}, 1,
                         {"--restart", run.output()});
  EXPECT_EQ(again.summary("/cells"), run.summary("/cells"));
  EXPECT_FALSE(contains(again.standard_output, "interpolated"));

  const ProgramRun single = refine("", settings + Settings{"Mesh/Maximum cells=3000"});
  EXPECT_EQ(single.status, 3);
  EXPECT_TRUE(std::filesystem::exists(single.output("faces.csv")));
}

TEST(Restart, NoMethodKeepsAGuessesVelocityAtAWall)
{
  const Settings outflow{
    "Mesh/Shape=tree",
    "Mesh/Cell size=0.2",
    "Mesh/Segments=0 0 0, 0 0 1, 0.4; 0 0 1, 1 0 2, 0.3; 0 0 1, -1 0 2, 0.3",
    "Boundaries/inlet/Type=inflow",
    "Boundaries/inlet/Flow=0.5",
    "Time/Period=1",
    "Boundaries/wall/Type=wall",
    "Boundaries/outlet_1/Type=pressure",
    "Boundaries/outlet_1/Pressure=0"};
  const ProgramRun open("", outflow + Settings{"Boundaries/outlet_2/Type=pressure",
                                               "Boundaries/outlet_2/Pressure=0"});
  ASSERT_EQ(open.status, 0) << open.standard_error;
  for (const std::string method : {"multigrid", "jacobi", "time stepping"})
    {
      const ProgramRun blocked(
        "",
        outflow + Settings{"Boundaries/outlet_2/Type=wall", "Solver/Method=" + method}, 1,
        {"--restart", open.output()});
      ASSERT_EQ(blocked.status, 0) << blocked.standard_error;
      EXPECT_NEAR(blocked.summary("/faces/outlet_1/mean_flow"), 0.5, 5e-3) << method;
    }
}

TEST(Restart, InterpolatesFromAnotherMeshOfTheVesselOnly)
{
  const ProgramRun coarse("", windkessel_pipe());
  const Settings finer =
    windkessel_pipe() + Settings{"Mesh/Cell size=0.09", "Mesh/Boundary layers=2",
                                 "Solver/Tolerance=1e-6", "Time/Time points=5"};
  const ProgramRun cold("", finer), warm("", finer, 2, {"--restart", coarse.output()});
  ASSERT_EQ(warm.status, 0) << warm.standard_error;
  EXPECT_TRUE(contains(warm.standard_output, "interpolated"));
  EXPECT_NEAR(warm.summary("/power_loss") / cold.summary("/power_loss"), 1, 1e-4);

  for (const Settings &other : {Settings{"Mesh/Radius=0.34"},
                                {"Mesh/Length=2.3"},
                                {"Mesh/Length unit=mm"},
                                {"Mesh/Shape=stenosis", "Mesh/Stenosis severity=0.5",
                                 "Mesh/Stenosis length=0.8"}})
    {
      const ProgramRun refused("", finer + other, 1, {"--restart", coarse.output()});
      EXPECT_EQ(refused.status, 2) << other[0];
      EXPECT_TRUE(contains(refused.standard_error, "another vessel"))
        << refused.standard_error;
    }
}
