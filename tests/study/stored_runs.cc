#include "base/text/text.h"
#include "study/case.h"

#include <support/runs.h>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// The parameters of a case as a release before 1.2 stored them: with every default,
  /// and with no stamp.
  std::string
  in_format_1(const Settings &settings,
              const Settings &former_values,
              const TemporaryFolder &folder)
  {
    CaseRun run("", settings);
    Section parameters = (*run).run.parameters;
    for (const std::string &setting : former_values)
      parameters.set(split(setting, '=')[0], split(setting, '=')[1], "the test");
    return folder.write(
      "former.prm",
      replace_all(write_parameters(parameters, folder.path()), format_stamp, ""));
  }

  std::string
  stored_again(CaseRun &run, const TemporaryFolder &folder)
  {
    return folder.write("again.prm",
                        write_parameters((*run).run.parameters, folder.path()));
  }

  double
  support_of(CaseRun &run)
  {
    for (unsigned int face = 0;; ++face)
      if ((*run).run.conditions->is_elastic(face))
        return (*run).run.conditions->wall_materials(face)[0].support_stiffness;
  }
} // namespace

TEST(StoredParameters, ASupportOfZeroIsZeroUnlessAFormerReleaseStoredIt)
{
  const TemporaryFolder folder;
  const Mesh mesh = CaseRun("", windkessel_pipe()).mesh();
  std::string points, springs;
  for (const Point &point : mesh.vertices)
    {
      points += fmt::format("{} {} {} ", point[0], point[1], point[2]);
      springs += "5000 ";
    }
  const Settings supported =
    windkessel_pipe() + soft_walls() +
    Settings{
      "Boundaries/wall/Properties file=" +
      folder.write(
        "wall.vtp",
        fmt::format(
          "<VTKFile type='PolyData' version='0.1'><PolyData><Piece "
          "NumberOfPoints='{}'><PointData><DataArray type='Float64' format='ascii' "
          "Name='SpringConstant'>{}</DataArray></PointData><Points><DataArray "
          "type='Float64' format='ascii' "
          "NumberOfComponents='3'>{}</DataArray></Points></Piece></PolyData></VTKFile>",
          mesh.vertices.size(), springs, points))};
  const Settings zero{"Boundaries/wall/Support stiffness=0"};
  const std::string former = in_format_1(supported, zero, folder);

  for (const auto &[file, settings, wanted] : {std::tuple(std::string(), supported, 5000),
                                               {"", supported + zero, 0},
                                               {former, {}, 5000},
                                               {former, zero, 0}})
    {
      CaseRun run(file, settings);
      EXPECT_EQ(support_of(run), wanted) << file;
      CaseRun again(stored_again(run, folder), {});
      EXPECT_EQ(support_of(again), wanted) << file;
    }
}

TEST(StoredParameters, AnUnclearScaleKeepsTheMeaningThatItWasStoredWith)
{
  const TemporaryFolder folder;
  const Settings pipe = windkessel_pipe(
    {"Type=inflow",
     "Waveform=" + folder.write("q.csv", "t (s),Q (mL/min)\n0,60\n0.5,180\n1,60\n")});
  for (const auto &[scale, flow] : {std::pair("0.15", 0.15 * 2), {"0.12", 0.12 * 120}})
    {
      CaseRun run(
        in_format_1(pipe, {std::string("Boundaries/inlet/Scale=") + scale}, folder), {});
      EXPECT_NEAR((*run).run.conditions->inflow_harmonic(0).real(), flow, 1e-9);
      CaseRun again(stored_again(run, folder), {});
      EXPECT_NEAR((*again).run.conditions->inflow_harmonic(0).real(), flow, 1e-9);
    }
}

TEST(StoredRuns, AMarchFromBeforeVersion12GoesOnFromItsStep)
{
  const std::string folder = project_file("tests/results/march-before-1.2");
  CaseRun resumed(folder + "/case.prm", {"Output/Frames per period=0"});
  (*resumed).restart_from(folder);
  const Scalars found = resumed.scalars();
  EXPECT_TRUE(contains(resumed.log_text(), "of cycle 4")) << resumed.log_text();
  const Scalars wanted =
    CaseRun(folder + "/case.prm", {"Output/Frames per period=0"}).scalars();
  for (const char *name :
       {"faces.outlet.max_flow", "faces.inlet.max_pressure", "faces.wall.mean_tawss"})
    EXPECT_NEAR(found.at(name) / wanted.at(name), 1, 1e-3) << name;
}

TEST(StoredRuns, CommandsSayWhenTheirInputHasChanged)
{
  const TemporaryFolder folder;
  const std::string file = folder.write("p.txt", "0 1000\n0.5 3000\n1 1000\n");
  const ProgramRun run("",
                       windkessel_pipe() +
                         Settings{"Boundaries/outlet/Distal pressure waveform=" + file});
  const ProgramRun before({"reduce", run.output()});
  EXPECT_EQ(before.status, 0) << before.standard_error;
  EXPECT_FALSE(contains(before.standard_error, "Warning")) << before.standard_error;

  folder.write("p.txt", "0 9000\n0.5 13000\n1 9000\n");
  const ProgramRun refused({"reduce", run.output()});
  EXPECT_EQ(refused.status, 2);
  EXPECT_TRUE(contains(refused.standard_error, "p.txt has changed"))
    << refused.standard_error;
  const ProgramRun carried({"transport", run.output(), "--set", "Transport/Age=true",
                            "--set", "Fluid/Viscosity=0.1"});
  EXPECT_EQ(carried.status, 0);
  for (const char *words : {"p.txt has changed", "does not change the flow"})
    EXPECT_TRUE(contains(carried.standard_output, words)) << carried.standard_output;
}

TEST(StoredRuns, AFailedScalarLeavesTheFlowConverged)
{
  CaseRun run("", windkessel_pipe());
  (*run).add_scalar({"Broken", [](const CarriedScalar::Place &) {
                       return std::nan("");
                     }});
  run.scalars();
  EXPECT_FALSE((*run).has_succeeded());
  const std::string output = run.folder.path("output");
  EXPECT_EQ(summary_in(output, "/converged"), 1);
  EXPECT_TRUE(contains(read_file(output + "/summary.json"), R"("transport": "failed")"));
  EXPECT_EQ(ProgramRun({"transport", output, "--set", "Transport/Age=true"}).status, 0);
}

TEST(Sources, AForceAlongAnOutletIsPointedOut)
{
  for (const auto &[force, is_along] :
       {std::pair("0; -1040; 0", true), {"0; 0; -1040", false}})
    {
      CaseRun run("", windkessel_pipe() +
                        Settings{"Sources/gravity/Type=body force",
                                 std::string("Sources/gravity/Force=") + force});
      run.solve();
      EXPECT_EQ(contains(run.log_text(), "along the outlet 'outlet'"), is_along)
        << run.log_text();
    }
}
