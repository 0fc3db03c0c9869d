#include "base/text/text.h"
#include "commands/compare.h"
#include "study/case.h"

#include <support/runs.h>

#include <nlohmann/json.hpp>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A fork whose flow has a sharp systole and reverses after it.
  Settings
  sharp_pulse(const std::string &peak)
  {
    return small_bifurcation() + Settings{"Mesh/Cell size=0.14", "Time/Time points=auto",
                                          "Boundaries/inlet/Flow=" + peak +
                                            "*(t < 0.25 ? sin(pi*t/0.25)^2 : t < 0.4 ? "
                                            "-0.2*sin(pi*(t - 0.25)/0.15)^2 : 0)"};
  }

  const std::string fork_case = project_file("prm/bifurcation.prm");

  std::vector<double>
  pressure_drop(const CaseRun &run, const std::string &face)
  {
    Columns columns = read_columns(run.folder.path("output/faces.csv"));
    std::vector<double> &drop = columns.at("P_inlet");
    std::transform(drop.begin(), drop.end(), columns.at("P_" + face).begin(),
                   drop.begin(), std::minus<>());
    return drop;
  }

  void
  expect_honest_errors(CaseRun &run, CaseRun &reference)
  {
    const Scalars scalars = run.scalars();
    const auto truth = nlohmann::json::parse(
      compare_runs(run.folder.path("output"), reference.folder.path("output")));
    std::map<std::string, double> errors{{"velocity", truth["velocity_error"]},
                                         {"tawss", truth["tawss_error"]}};
    for (const std::string face : {"internal", "external"})
      {
        errors["flow"] =
          std::max(errors["flow"], truth["flow_error"][face].get<double>());
        errors["pressure_drop"] = std::max(
          errors["pressure_drop"],
          relative_error(pressure_drop(run, face), pressure_drop(reference, face)));
      }
    for (const auto &[name, error] : errors)
      {
        const double estimate = scalars.at("estimated_errors." + name);
        EXPECT_LE(error, 2 * estimate) << name << "\n" << run.log_text();
        EXPECT_LE(estimate, std::max(5 * error, 0.01)) << name << "\n" << run.log_text();
        if (run.solve().cycles && name != "velocity")
          {
            EXPECT_LE(error, 0.02) << name;
          }
      }
  }
} // namespace

TEST(HonestErrors, HoldForEitherMethodAgainstMuchFinerSteps)
{
  const Settings samples{"Output/Samples per period=1000"};
  CaseRun reference(fork_case, sharp_pulse("12") + samples +
                                 Settings{"Solver/Method=time stepping",
                                          "Time/Steps per cycle=3000", "Time/Cycles=3"});
  reference.scalars();
  for (const std::string setting :
       {"Solver/Method=time stepping", "Time/Time points=9", "Time/Time points=21"})
    {
      SCOPED_TRACE(setting);
      CaseRun run(fork_case, sharp_pulse("12") + samples + Settings{setting});
      expect_honest_errors(run, reference);
    }
}

TEST(MethodChoice, AGentleFlowStaysWithHarmonicBalance)
{
  EXPECT_EQ(CaseRun("", windkessel_pipe()).solve().method, "multigrid");
}

TEST(MethodChoice, AFutileAttemptGoesOverUnlessTheFileForbidsIt)
{
  const Settings stalling = windkessel_pipe() + Settings{"Solver/CFL number=1e-6"};
  CaseRun automatic("", stalling);
  EXPECT_EQ(automatic.solve().method, "time stepping");
  EXPECT_TRUE(
    contains(automatic.log_text(), "Going over to time stepping: harmonic balance"));
  EXPECT_NEAR(automatic.scalars().at("faces.outlet.mean_pressure") / 120000, 1, 1e-3);

  for (const std::string fixed : {"Solver/Method=multigrid", "Time/Time points=7"})
    {
      CaseRun run("", stalling + Settings{fixed});
      EXPECT_EQ((*run).solve().method, "multigrid");
      EXPECT_FALSE((*run).has_succeeded());
    }
}

TEST(MethodChoice, WhatDoesNotFitIsMarchedOrRefused)
{
  const Settings sharp =
    sharp_pulse("3") + Settings{"Time/Target error=0.001", "Time/Steps per cycle=50"};
  const auto megabytes = [](const CaseRun &run, const Method method,
                            const unsigned int n_points) {
    return estimate_memory(
      {run.mesh().vertices.size(), run.mesh().cells.size(), n_points, 1, method, false});
  };
  CaseRun automatic(fork_case, sharp);
  (*automatic).limit_memory(megabytes(automatic, Method::time_stepping, 49));
  EXPECT_EQ((*automatic).solve().method, "time stepping");
  EXPECT_TRUE(contains(automatic.log_text(), "would not fit into memory"))
    << automatic.log_text();

  EXPECT_TRUE(
    contains(automatic.log_text(), "Warning: Free memory has changed the solve"));

  CaseRun fixed(fork_case, sharp + Settings{"Solver/Method=multigrid"});
  (*fixed).limit_memory(megabytes(fixed, Method::time_stepping, 49));
  expect_input_error([&] { (*fixed).solve(); }, {"31 time points"});
}

TEST(MethodChoice, AMarchThatDoesNotFitIsLeftOutWithAWarning)
{
  CaseRun run("", windkessel_pipe() + Settings{"Solver/CFL number=1e-6"});
  (*run).limit_memory(
    estimate_memory({run.mesh().vertices.size(), run.mesh().cells.size(), 11, 1,
                     Method::multigrid, false}));
  EXPECT_EQ(run.attempt().method, "multigrid");
  EXPECT_TRUE(
    contains(run.log_text(), "Warning: Free memory has changed the solve: time stepping"))
    << run.log_text();
}

TEST(MethodChoice, AMarchedStartDoesNotRaiseTheTimePoints)
{
  CaseRun marched("", windkessel_pipe() + Settings{"Solver/Method=time stepping"});
  marched.scalars();
  CaseRun balanced("", windkessel_pipe());
  (*balanced).restart_from(marched.folder.path("output"));
  EXPECT_EQ(balanced.solve().n_time_points, 7U);
}

TEST(MethodChoice, ASmallerResultOutlivesALargerOneThatFails)
{
  // Of the solves here, only that on 11 points samples the force at this instant.
  CaseRun run("",
              windkessel_pipe() +
                Settings{"Solver/Method=multigrid", "Time/Target error=1e-7",
                         "Sources/blow/Type=body force",
                         "Sources/blow/Force=0; 0; abs(t - 1/33) < 1e-9 ? 1e200 : 0"});
  EXPECT_EQ(run.solve().n_time_points, 7U);
  EXPECT_TRUE(contains(run.log_text(), "11 time points did not converge"))
    << run.log_text();
  EXPECT_NEAR(run.scalars().at("faces.outlet.mean_pressure") / 120000, 1, 1e-3);
}

TEST(MethodChoice, AFastSourceIsResolvedOrReportedButNeverAliased)
{
  const Settings shaken =
    windkessel_pipe({"Type=pressure", "Pressure=0"}) +
    Settings{"Boundaries/outlet/Proximal resistance=0",
             "Boundaries/outlet/Distal resistance=0", "Sources/shake/Type=body force",
             "Sources/shake/Force=0; 0; 10*cos(14*pi*t/T)"};
  const Scalars resolved = CaseRun("", shaken).scalars();
  EXPECT_NEAR(resolved.at("faces.outlet.mean_flow"), 0, 1e-4);
  // Without viscosity the flow would swing by A f / (rho omega); the wall takes some off.
  const double inviscid = resolved.at("faces.outlet.area") * 10 / (1.06 * 14 * pi);
  EXPECT_NEAR(resolved.at("faces.outlet.max_flow") / inviscid, 0.85, 0.15);

  const Scalars truncated =
    CaseRun("", shaken + Settings{"Time/Time points=7"}).scalars();
  EXPECT_NEAR(truncated.at("faces.outlet.mean_flow"), 0, 1e-9);
  EXPECT_GT(truncated.at("estimated_errors.velocity"), 0.5);
}

TEST(NewtonsFallBacks, ASlowSolverGetsTheInstantsSmootherIfThereIsRoom)
{
  const Settings hard = sharp_pulse("40") + Settings{"Time/Time points=15"};
  CaseRun roomy(fork_case, hard);
  roomy.solve();
  EXPECT_TRUE(contains(roomy.log_text(), "adding a smoother for each instant"))
    << roomy.log_text();

  CaseRun tight(fork_case, hard);
  (*tight).limit_memory(
    estimate_memory({tight.mesh().vertices.size(), tight.mesh().cells.size(), 15, 1,
                     Method::multigrid, false}));
  EXPECT_LT(velocity_difference(tight.mesh(), tight.solve().flow, roomy.solve().flow),
            0.01);
  EXPECT_TRUE(contains(tight.log_text(), "stronger smoother is not free"))
    << tight.log_text();
}

TEST(NewtonsFallBacks, TooLongAPseudoTimeStepIsShortened)
{
  const Settings jet =
    small_bifurcation() +
    Settings{"Mesh/Cell size=0.12", "Boundaries/inlet/Flow=800*sin(2*pi*t/T)"};
  CaseRun rash(fork_case, jet + Settings{"Solver/CFL number=1e6"});
  CaseRun careful(fork_case, jet);
  EXPECT_LT(velocity_difference(rash.mesh(), rash.solve().flow, careful.solve().flow),
            0.01);
  EXPECT_TRUE(contains(rash.log_text(), "going on with a smaller pseudo-time step"))
    << rash.log_text();
}

TEST(AortaCase, MatchesItsReferenceWithNoSolverSetting)
{
  SKIP_WITHOUT_DATA();
  const ProgramRun run(data_path("aorta/rcr.prm"),
                       {"Output/Frames per period=0", "Output/Samples per period=40"}, 2);
  ASSERT_EQ(run.status, 0) << run.standard_output << run.standard_error;
  const Columns ours = read_columns(run.output("faces.csv"));
  Columns reference = read_columns(data_path("aorta/reference-faces.csv"));
  const std::vector<double> times = reference.extract("t").mapped();
  ASSERT_EQ(reference.size(), 10U);
  for (const auto &[name, values] : reference)
    {
      std::vector<double> sampled(times.size());
      for (std::size_t i = 0; i < times.size(); ++i)
        sampled[i] =
          ours.at(name)[std::lround(times[i] / run.summary("/period") * 40) % 40];
      EXPECT_LT(relative_error(sampled, values), name[0] == 'Q' ? 0.02 : 0.005) << name;
    }
}
