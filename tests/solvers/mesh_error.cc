#include "base/text/text.h"
#include "mesh/read/point_arrays.h"

#include <support/runs.h>
#include <support/womersley.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// Womersley's flow in a pipe of radius 0.5 and length 3.
  Settings
  estimated_pipe(const std::string &cells_per_radius)
  {
    return {"Mesh/Length=3", "Mesh/Cells per radius=" + cells_per_radius,
            "Boundaries/inlet/Flow=1 + 0.5*cos(2*pi*t/T)", "Output/Frames per period=0"};
  }

  Errors
  errors_against_womersley(const ProgramRun &run)
  {
    constexpr double radius = 0.5, length = 3, viscosity = 0.04, density = 1.06;
    const WomersleyFlow pulse(radius * std::sqrt(2 * pi * density / viscosity));
    Columns faces = read_columns(run.output("faces.csv"));
    std::vector<double> drops, exact_drops;
    double exact_tawss = 0;
    for (std::size_t n = 0; n < faces["time"].size(); ++n)
      {
        const Complex flow = std::polar(0.5, 2 * pi * faces["time"][n]);
        drops.push_back(faces["P_inlet"][n] - faces["P_outlet"][n]);
        exact_drops.push_back(viscosity * length / std::pow(radius, 4) *
                              (8 / pi + (flow * pulse.pressure_gradient()).real()));
        exact_tawss += viscosity / std::pow(radius, 3) *
                       std::abs(4 / pi + (flow * pulse.wall_shear_rate()).real()) /
                       faces["time"].size();
      }
    const std::vector<double> tawss =
      read_point_arrays(run.output("wall.vtu")).arrays.at("TAWSS");
    return {0, 0, relative_error(drops, exact_drops),
            relative_error(tawss, std::vector(tawss.size(), exact_tawss))};
  }

} // namespace

TEST(MeshError, IsHonestOnEveryKindOfMeshAndWithEveryMethod)
{
  for (const Settings &settings :
       {estimated_pipe("2.5"), estimated_pipe("5"),
        estimated_pipe("3") + Settings{"Mesh/Boundary layers=3"},
        estimated_pipe("2.5") + Settings{"Mesh/Remesh=true"},
        estimated_pipe("2.5") + Settings{"Solver/Method=time stepping"},
        estimated_pipe("2") + Settings{"Solver/Method=jacobi"},
        estimated_pipe("3") + soft_walls() +
          Settings{"Boundaries/wall/Elastic modulus=1e9"},
        estimated_pipe("3") + Settings{"Fluid/Viscosity model=carreau-yasuda",
                                       "Fluid/Zero-shear viscosity=0.0401"}})
    {
      SCOPED_TRACE(join(settings));
      const ProgramRun run(project_file("prm/womersley.prm"), settings);
      ASSERT_EQ(run.status, 0) << run.standard_error;
      const Errors truth = errors_against_womersley(run);
      const double stated = run.summary("/estimated_total_errors/tawss");
      EXPECT_LE(truth.tawss, 2 * stated);
      EXPECT_LE(stated, std::max(4 * truth.tawss, 0.02));
      // In a short pipe, flat triangles add to the drop about what its caps take off. The
      // estimate does not count on that, so it can be far above the truth.
      EXPECT_LE(truth.pressure_drop,
                2 * run.summary("/estimated_mesh_errors/pressure_drop"));
      // Poiseuille's.
      EXPECT_NEAR(run.summary("/faces/outlet/pressure_drop"),
                  8 * 0.04 * 3 / (pi * 0.0625),
                  2 * run.summary("/faces/outlet/pressure_drop_error"));
    }
}

TEST(MeshError, IsTheSameOnTwoRanksAndChangesNoResult)
{
  const std::string file = project_file("prm/womersley.prm");
  const Settings settings = estimated_pipe("3") + Settings{"Solver/Tolerance=1e-6"};
  const ProgramRun one(file, settings), two(file, settings, 2),
    without(file, settings + Settings{"Mesh/Estimate error=false"});
  for (const std::string key : {"tawss", "pressure_drop"})
    EXPECT_NEAR(two.summary("/estimated_mesh_errors/" + key) /
                  one.summary("/estimated_mesh_errors/" + key),
                1, 0.15);
  EXPECT_EQ(read_file(one.output("faces.csv")), read_file(without.output("faces.csv")));
  EXPECT_FALSE(
    contains(read_file(without.output("summary.json")), "estimated_total_errors"));

  const PointArrays wall = read_point_arrays(one.output("wall.vtu"));
  const auto sum_of = [&](const std::string &name) {
    return std::accumulate(wall.arrays.at(name).begin(), wall.arrays.at(name).end(), 0.);
  };
  EXPECT_NEAR(sum_of("TAWSS_error") / sum_of("TAWSS") /
                one.summary("/estimated_mesh_errors/tawss"),
              1, 0.2);
}

TEST(MeshError, ARunOverItsTargetWarnsAndSaysWhatWouldMeetIt)
{
  const std::string file = project_file("prm/womersley.prm");
  const ProgramRun missed(file, estimated_pipe("2.5")),
    met(file, estimated_pipe("2.5") + Settings{"Mesh/Target error=0.9"});
  EXPECT_EQ(missed.status, 0);
  EXPECT_EQ(missed.summary("/meets_target"), 0);
  EXPECT_TRUE(
    contains(read_file(missed.output("summary.json")), "Set Mesh/Remesh = true"));
  EXPECT_LT(missed.standard_output.find("Estimated errors: flows"),
            missed.standard_output.find("Mean flow out"));
  EXPECT_TRUE(contains(missed.standard_output, " ± "));
  EXPECT_EQ(met.summary("/meets_target"), 1);
  EXPECT_FALSE(contains(met.standard_output, "miss Mesh/Target error"));
}

TEST(MeshError, AFluidAtRestHasNone)
{
  const ProgramRun run(project_file("prm/womersley.prm"),
                       estimated_pipe("2") + Settings{"Boundaries/inlet/Flow=0"});
  ASSERT_EQ(run.status, 0) << run.standard_error;
  EXPECT_EQ(run.summary("/estimated_mesh_errors/tawss"), 0);
  EXPECT_EQ(run.summary("/meets_target"), 1);
}
