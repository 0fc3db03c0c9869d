#include "base/text/text.h"
#include "mesh/read/point_arrays.h"
#include "mesh/read/vtk/vtk_file.h"

#include <support/meshes.h>
#include <support/runs.h>
#include <support/surfaces.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <filesystem>
#include <fstream>
#include <regex>
#include <set>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A pulse through a short pipe whose surface is a file, with no setting for the mesh.
  class AdaptedPipe
  {
  public:
    explicit AdaptedPipe(const Soup &wall = cone_wall(0.3, 0.25, 1.5))
      : file(folder.write(
          "case.prm",
          "subsection Mesh\nset File = " + folder.write("pipe.stl", ascii_stl(wall)) + R"(
end
subsection Time
  set Period = 1
end
subsection Boundaries
  subsection cap_1
    set Type = inflow
    set Flow = 2 + sin(2*pi*t)
  end
  subsection cap_2
    set Type                = rcr
    set Proximal resistance = 4000
    set Capacitance         = 2e-5
    set Distal resistance   = 56000
  end
  subsection wall
    set Type = wall
  end
end
subsection Output
  set Frames per period = 0
end
)"))
    {
    }

    TemporaryFolder folder;
    const std::string file;
  };

  /// Between the rows of a reference table.
  double
  value_in(const std::vector<double> &places,
           const std::vector<double> &values,
           const double place)
  {
    const std::size_t next = std::clamp<std::size_t>(
      std::lower_bound(places.begin(), places.end(), place) - places.begin(), 1,
      places.size() - 1);
    return values[next - 1] + (values[next] - values[next - 1]) *
                                (place - places[next - 1]) /
                                (places[next] - places[next - 1]);
  }
} // namespace

TEST(Adaptation, MeetsItsTargetWithOneMeshForAnyRanksRestartsAndSweeps)
{
  const AdaptedPipe pipe;
  const ProgramRun run(pipe.file, {});
  ASSERT_EQ(run.status, 0) << run.standard_error;
  EXPECT_TRUE(contains(run.standard_output, "Pilot flow 1"));
  EXPECT_EQ(run.summary("/meets_target"), 1);
  EXPECT_LE(run.summary("/estimated_total_errors/tawss"), 0.05);
  EXPECT_LE(run.summary("/estimated_total_errors/pressure_drop"), 0.02);

  const ProgramRun shared(pipe.file, {}, 2),
    compared({"compare", shared.output(), run.output()});
  EXPECT_EQ(nlohmann::json::parse(compared.standard_output)["same_mesh"], true);

  const ProgramRun again(pipe.file, {"Fluid/Viscosity=0.05"}, 1,
                         {"--restart", run.output()});
  EXPECT_FALSE(contains(again.standard_output, "Pilot flow"));
  EXPECT_FALSE(contains(again.standard_output, "interpolated"));
  EXPECT_EQ(again.summary("/cells"), run.summary("/cells"));

  const ProgramRun sweep(pipe.file, {}, 2,
                         {"--vary", "Fluid/Viscosity=0.04,0.1", "--groups", "2"}, "",
                         "sweep");
  ASSERT_EQ(sweep.status, 0) << sweep.standard_error;
  std::set<double> cells;
  for (const auto &entry : std::filesystem::directory_iterator(sweep.output()))
    if (std::filesystem::exists(entry.path() / "summary.json"))
      cells.insert(summary_in(entry.path(), "/cells"));
  EXPECT_EQ(cells.size(), 1U);

  const ProgramRun aged({"transport", run.output(), "--set", "Transport/Age=true"}),
    reduced({"reduce", run.output()});
  EXPECT_EQ(aged.status, 0) << aged.standard_error;
  EXPECT_EQ(reduced.status, 0) << reduced.standard_error;
}

TEST(Adaptation, ATighterTargetGetsAFinerMeshUpToTheLimit)
{
  const AdaptedPipe pipe;
  const ProgramRun usual(pipe.file, {}), tight(pipe.file, {"Mesh/Target error=0.015"});
  EXPECT_EQ(tight.summary("/meets_target"), 1);
  EXPECT_GT(tight.summary("/cells"), 2 * usual.summary("/cells"));
  const auto difference = nlohmann::json::parse(
    ProgramRun({"compare", usual.output(), tight.output()}).standard_output);
  EXPECT_EQ(difference["same_mesh"], false);
  EXPECT_LT(difference["tawss_error"], 0.05);
  EXPECT_GT(difference["tawss_error"], 0.001);
  EXPECT_LT(difference["velocity_error"], 0.05);

  const ProgramRun limited(pipe.file,
                           {"Mesh/Target error=0.002", "Mesh/Maximum cells=12000"});
  ASSERT_EQ(limited.status, 0) << limited.standard_error;
  EXPECT_LE(limited.summary("/cells"), 12000);
  EXPECT_EQ(limited.summary("/meets_target"), 0);
  EXPECT_TRUE(
    contains(read_file(limited.output("summary.json")), "raise Mesh/Maximum cells"));
}

TEST(Adaptation, TimeGetsItsShareOfAWideTargetUnlessItHasItsOwn)
{
  const AdaptedPipe pipe;
  const Settings wide{"Mesh/Target error=0.9",
                      "Boundaries/cap_1/Flow=1 + 1/(3 + 2*cos(2*pi*t))"};
  const ProgramRun shared(pipe.file, wide),
    own(pipe.file, wide + Settings{"Time/Target error=0.02"});
  EXPECT_EQ(shared.summary("/meets_target"), 1);
  EXPECT_LT(shared.summary("/time_points"), own.summary("/time_points"));
}

TEST(Adaptation, TuningKeepsTheMeshOfItsFirstSolve)
{
  const AdaptedPipe pipe;
  const ProgramRun tuning(
    pipe.file, {}, 1,
    {pipe.folder.write(
      "targets.prm",
      "set Systolic pressure = 120 mmHg\nset Diastolic pressure = 80 mmHg\n")},
    "", "tune");
  ASSERT_EQ(tuning.status, 0) << tuning.standard_error;
  EXPECT_FALSE(contains(read_file(tuning.output("log.txt")), "Pilot flow"));
  EXPECT_EQ(tuning.summary("/meets_target"), 1);
}

TEST(Adaptation, AStoppedRunGoesOnToTheSameMesh)
{
  const AdaptedPipe pipe;
  const Settings settings{"Mesh/Target error=0.02"};
  const ProgramRun whole(pipe.file, settings);
  for (const std::string words : {"Pilot flow 1", "Converged to"})
    {
      const ProgramRun stopped(pipe.file, settings, 1, {}, signal_after(words, "INT"));
      const ProgramRun resumed(
        Settings{pipe.file, "--output", stopped.output(), "--restart", stopped.output()} +
        as_options(settings));
      ASSERT_EQ(resumed.status, 0) << words << resumed.standard_error;
      EXPECT_EQ(stopped.summary("/cells"), whole.summary("/cells")) << words;
    }
}

TEST(Adaptation, ARunStoredOnAnotherMesherOfItsSurfaceStillOpens)
{
  // As the releases left it: parameters that name a surface, and a checkpoint whose cells
  // no mesher now makes.
  const TemporaryFolder folder;
  const Mesh former = mesh_from("set Shape = pipe\nset Radius = 0.3\nset Length = 2\nset "
                                "Cell size = 0.12\nset Boundary layers = 3");
  write_msh(former, folder.path("pipe.msh"));
  const ProgramRun run(
    "",
    windkessel_pipe() + Settings{"Mesh/Shape=", "Mesh/Cell size=", "Mesh/Radius=",
                                 "Mesh/Length=", "Mesh/File=" + folder.path("pipe.msh")});
  const ProgramRun before({"reduce", run.output()});
  const std::string parameters = std::regex_replace(
    read_file(run.output("parameters.prm")), std::regex("(Remesh *= *)false"), "$1true");
  ASSERT_NE(parameters, read_file(run.output("parameters.prm")));
  std::ofstream(run.output("parameters.prm")) << parameters;

  const ProgramRun after({"reduce", run.output()}),
    aged({"transport", run.output(), "--set", "Transport/Age=true"});
  ASSERT_EQ(after.status, 0) << after.standard_error;
  EXPECT_NEAR(nlohmann::json::parse(after.standard_output)["description"]["fit_error"]
                .get<double>(),
              nlohmann::json::parse(before.standard_output)["description"]["fit_error"]
                .get<double>(),
              1e-9);
  EXPECT_EQ(aged.status, 0) << aged.standard_error;
}

TEST(Adaptation, BumpsGetSmallerTrianglesAndCountInTheError)
{
  Soup rippled = cone_wall(0.3, 0.3, 1);
  for (auto &corners : rippled)
    for (Point &corner : corners)
      for (const double wavelength : {0.25, 0.4, 0.65})
        for (const unsigned int d : {0, 1})
          corner[d] *= 1 + 0.04 * wavelength * std::sin(2 * pi * corner[2] / wavelength);
  const AdaptedPipe bumpy(rippled), smooth(cone_wall(0.3, 0.3, 1));
  const auto steady = [](const std::string &cells_per_radius) {
    return Settings{"Boundaries/cap_1/Flow=2", "Mesh/Follow flow=true",
                    "Mesh/Cells per radius=" + cells_per_radius};
  };
  const ProgramRun coarse(bumpy.file, steady("2.5")), fine(bumpy.file, steady("5")),
    plain(smooth.file, steady("2.5")),
    compared({"compare", coarse.output(), fine.output()});
  ASSERT_EQ(compared.status, 0) << compared.standard_error;
  const auto n_triangles = [](const ProgramRun &run) {
    return read_vtk_file(run.output("wall.vtu")).polygons.size();
  };
  EXPECT_GT(n_triangles(coarse), 1.5 * n_triangles(plain));

  const double truth = nlohmann::json::parse(compared.standard_output)["tawss_error"];
  EXPECT_LT(truth, 2 * coarse.summary("/estimated_mesh_errors/tawss"));
  EXPECT_LT(coarse.summary("/estimated_mesh_errors/tawss"), 4 * truth);
}

TEST(RealTubes, ADefaultRunIsRightAndKnowsHowRight)
{
  SKIP_WITHOUT_DATA();
  for (const std::string tube : {"tubes/stenosis/", "tubes/bulge/"})
    {
      SCOPED_TRACE(tube);
      const ProgramRun run(data_path(tube + "case.prm"), {"Output/Frames per period=0"});
      ASSERT_EQ(run.status, 0) << run.standard_error;
      EXPECT_EQ(run.summary("/meets_target"), 1);

      Columns found = read_columns(run.output("faces.csv")),
              exact = read_columns(data_path(tube + "reference-drop.csv"));
      std::vector<double> drops, exact_drops;
      for (std::size_t n = 0; n < found["time"].size(); ++n)
        {
          drops.push_back(found["P_cap_1"][n] - found["P_cap_2"][n]);
          exact_drops.push_back(value_in(exact["time"], exact["drop"], found["time"][n]));
        }
      const double drop_error = relative_error(drops, exact_drops);
      EXPECT_LT(drop_error,
                std::min(0.02, 2 * run.summary("/estimated_total_errors/pressure_drop")));

      exact = read_columns(data_path(tube + "reference-wall.csv"));
      const VtkFile wall = read_vtk_file(run.output("wall.vtu"));
      const std::vector<double> tawss =
        read_point_arrays(run.output("wall.vtu")).arrays.at("TAWSS");
      std::vector<double> forces, exact_forces;
      for (const VtkFile::Polygon &triangle : wall.polygons)
        {
          const auto corner = [&](const unsigned int i) {
            return wall.points[triangle.points[i]];
          };
          const double area = norm(cross(corner(1) - corner(0), corner(2) - corner(0)));
          for (const unsigned int v : triangle.points)
            {
              forces.push_back(area * tawss[v]);
              exact_forces.push_back(
                area * value_in(exact["z"], exact["TAWSS"], wall.points[v][2]));
            }
        }
      EXPECT_LT(relative_error(forces, exact_forces),
                std::min(0.05, 2 * run.summary("/estimated_total_errors/tawss")));
    }
}

TEST(RealTubes, HarmonicBalanceConvergesOnAnotherMeshersDeepLayers)
{
  SKIP_WITHOUT_DATA();
  const ProgramRun run(data_path("tubes/stenosis/case.prm"),
                       {"Mesh/File=deep-layers.msh", "Output/Frames per period=0"}, 1, {},
                       "timeout 120");
  ASSERT_EQ(run.status, 0) << run.standard_output;
  EXPECT_FALSE(contains(run.standard_output, "time stepping"));
}
