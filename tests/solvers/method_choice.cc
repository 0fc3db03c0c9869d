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

TEST(MethodChoice, AutomaticTimePointsMeetTheTargetInTheDropsCurve)
{
  // The fifth harmonic has 1 % of the flow, but much more of its rate of change.
  const Settings rippled =
    small_bifurcation() + Settings{"Mesh/Cell size=0.14", "Output/Samples per period=200",
                                   "Boundaries/inlet/Flow=2 + 0.5*sin(2*pi*t/T) + "
                                   "0.03*sin(10*pi*t/T) + 0.02*sin(18*pi*t/T)"};
  CaseRun reference(fork_case, rippled + Settings{"Time/Time points=47"});
  reference.scalars();
  const auto error_of = [&](CaseRun &run) {
    run.scalars();
    return relative_error(pressure_drop(run, "internal"),
                          pressure_drop(reference, "internal"));
  };
  CaseRun few(fork_case, rippled + Settings{"Time/Time points=7"});

  ASSERT_GT(error_of(few), 0.04);

  CaseRun automatic(fork_case, rippled + Settings{"Time/Time points=auto"});
  EXPECT_LT(error_of(automatic), 0.02) << automatic.log_text();
  EXPECT_EQ(automatic.solve().method, "multigrid");
  const Errors stated = automatic.solve().truncation_errors.value();
  EXPECT_LE(std::max({stated.flow, stated.pressure_drop, stated.tawss}), 0.02);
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
  // After 7 points come 15, which fill two packs. Only that solve samples the force at
  // this instant, since a source gets 3 N samples.
  CaseRun run("",
              windkessel_pipe() +
                Settings{"Solver/Method=multigrid", "Time/Target error=1e-7",
                         "Sources/blow/Type=body force",
                         "Sources/blow/Force=0; 0; abs(t - 1/45) < 1e-9 ? 1e200 : 0"});
  EXPECT_EQ(run.solve().n_time_points, 7U);
  EXPECT_TRUE(contains(run.log_text(), "15 time points did not converge"))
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

TEST(NewtonsFallBacks, TooLongAPseudoTimeStepDoesNoHarm)
{
  const Settings jet =
    small_bifurcation() +
    Settings{"Mesh/Cell size=0.12", "Boundaries/inlet/Flow=800*sin(2*pi*t/T)"};
  CaseRun rash(fork_case, jet + Settings{"Solver/CFL number=1e6"});
  CaseRun careful(fork_case, jet);
  EXPECT_LT(velocity_difference(rash.mesh(), rash.solve().flow, careful.solve().flow),
            0.01);
  EXPECT_LE(rash.solve().convergence.newton_steps,
            2 * careful.solve().convergence.newton_steps)
    << rash.log_text();
}

TEST(NewtonsFallBacks, AJetInASacStaysWithHarmonicBalance)
{
  SKIP_WITHOUT_DATA();
  const Settings coarse{"Mesh/Cells per radius=2.2", "Mesh/Estimate error=false",
                        "Output/Frames per period=0"};
  const ProgramRun run(data_path("aneurysms/C0096.prm"), coarse);
  ASSERT_EQ(run.status, 0) << run.standard_output << run.standard_error;
  EXPECT_FALSE(contains(run.standard_output, "time stepping")) << run.standard_output;
  EXPECT_LT(run.summary("/estimated_errors/flow"), 0.02);
}

TEST(LesionCase, AMarchThroughItsJetTakesFewStepsAndAgreesWithHarmonicBalance)
{
  SKIP_WITHOUT_DATA();
  const Settings coarse{"Mesh/Cells per radius=2.5", "Mesh/Estimate error=false",
                        "Output/Frames per period=0"};
  const std::string file = data_path("lesion/pulsatile.prm");
  const ProgramRun balanced(file, coarse);
  const ProgramRun marched(file, coarse + Settings{"Solver/Method=time stepping"});
  ASSERT_EQ(marched.status, 0) << marched.standard_output << marched.standard_error;
  EXPECT_FALSE(contains(balanced.standard_output, "time stepping"))
    << balanced.standard_output;
  EXPECT_LE(marched.summary("/steps_per_cycle"), 400);
  const auto differences =
    nlohmann::json::parse(compare_runs(marched.output(), balanced.output()));
  EXPECT_LT(differences["tawss_error"], 0.01);
  EXPECT_LT(differences["flow_error"]["cap_2"], 0.01);
}

TEST(SettledResults, AreNearThoseOfTheLastDigits)
{
  SKIP_WITHOUT_DATA();
  const std::string file = data_path("aneurysms/C0096.prm");
  const Settings rough{"Mesh/Cells per radius=2.2", "Mesh/Estimate error=false",
                       "Output/Frames per period=0", "Time/Time points=15",
                       "Time/Target error=0.2"};
  const ProgramRun settled(file, rough);
  ASSERT_EQ(settled.status, 0) << settled.standard_error;
  ASSERT_TRUE(contains(settled.standard_output, "The results have settled"))
    << settled.standard_output;
  EXPECT_LT(settled.summary("/residual"), 1e-2);

  const ProgramRun strict(file, rough + Settings{"Solver/Tolerance=1e-4"}, 1,
                          {"--restart", settled.output()});
  EXPECT_LE(strict.summary("/residual"), 1e-4);
  const auto differences =
    nlohmann::json::parse(compare_runs(settled.output(), strict.output()));
  EXPECT_LT(differences["tawss_error"], 0.15 * 0.2);
  EXPECT_LT(differences["flow_error"]["cap_4"], 0.15 * 0.2);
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
