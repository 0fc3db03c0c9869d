#include <hb_ns/base/text/text.h>
#include <hb_ns/study/case.h>

#include <support/runs.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  Settings
  marched_pipe(const Settings &more = {})
  {
    return windkessel_pipe() + Settings{"Solver/Method=time stepping"} + more;
  }

  /// Its jet is too fast to repeat from beat to beat.
  Settings
  unsteady_jet(const Settings &more)
  {
    return Settings{"Mesh/Length=3",
                    "Mesh/Stenosis position=0.8",
                    "Mesh/Cell size=0.07",
                    "Time/Period=0.1",
                    "Boundaries/inlet/Flow=10 + sin(2*pi*t/T)",
                    "Output/Frames per period=0"} +
           more;
  }

  const std::string stenosis_case = project_file("prm/verification/stenosis.prm");
} // namespace

TEST(MarchedOutlets, StartAtTheirPeriodicPressure)
{
  CaseRun first("", marched_pipe({"Time/Steps per cycle=50"}));
  EXPECT_NEAR(first.scalars().at("faces.outlet.mean_pressure") / 120000, 1, 1e-3);

  CaseRun second("",
                 marched_pipe({"Time/Steps per cycle=50", "Boundaries/inlet/Scale=1.5"}));
  (*second).restart_from(first.folder.path("output"));
  EXPECT_NEAR(second.scalars().at("faces.outlet.mean_pressure") / 180000, 1, 1e-3);
}

TEST(MarchedOutlets, SettleBehindAResistanceThatTheStartCannotKnow)
{
  // The vessel is most of the resistance, and the capacitor takes 50 periods to charge.
  const Settings driven =
    windkessel_pipe() + Settings{"Fluid/Viscosity=4",
                                 "Boundaries/inlet/Type=pressure",
                                 "Boundaries/inlet/Flow=",
                                 "Boundaries/inlet/Pressure=8000 + 2000*sin(2*pi*t/T)",
                                 "Boundaries/outlet/Proximal resistance=100",
                                 "Boundaries/outlet/Distal resistance=1500",
                                 "Boundaries/outlet/Capacitance=0.05"};
  const Scalars balanced = CaseRun("", driven).scalars();
  CaseRun marched("", driven + Settings{"Solver/Method=time stepping"});
  for (const std::string name : {"faces.outlet.mean_flow", "faces.outlet.mean_pressure"})
    EXPECT_NEAR(marched.scalars().at(name) / balanced.at(name), 1, 0.01)
      << marched.log_text();
  EXPECT_LT(marched.solve().cycles->n_cycles, 15U) << marched.log_text();
}

TEST(Marching, WaitsForASlowTransient)
{
  // A cycle takes only a fifth off the slowest viscous mode.
  const Settings driven =
    windkessel_pipe() + Settings{"Fluid/Viscosity=0.004",
                                 "Boundaries/inlet/Type=pressure",
                                 "Boundaries/inlet/Flow=",
                                 "Boundaries/inlet/Pressure=0.05 + 0.1*sin(2*pi*t/T)",
                                 "Boundaries/outlet/Proximal resistance=0",
                                 "Boundaries/outlet/Distal resistance=0",
                                 "Stabilization/Backflow coefficient=0"};
  CaseRun marched("", driven + Settings{"Solver/Method=time stepping"});
  CaseRun longer("", driven + Settings{"Solver/Method=time stepping",
                                       "Time/Steps per cycle=100", "Time/Cycles=50"});
  EXPECT_NEAR(marched.scalars().at("faces.outlet.mean_flow") /
                longer.scalars().at("faces.outlet.mean_flow"),
              1, 0.02)
    << marched.log_text();
}

TEST(Marching, AKinkOfTheInflowDoesNotOvershootThePressure)
{
  // Without viscosity to speak of, the drop is rho L / A times the inflow's slope.
  CaseRun run("", marched_pipe({"Fluid/Viscosity=1e-5", "Boundaries/inlet/Flow=",
                                "Boundaries/inlet/Table=0 0; 0.5 0.01; 1 0",
                                "Boundaries/inlet/Profile=plug",
                                "Boundaries/outlet/Proximal resistance=0",
                                "Boundaries/outlet/Distal resistance=0",
                                "Time/Steps per cycle=100", "Time/Cycles=3"}));
  (*run).solve();
  const Scalars results = (*run).write_results();
  const std::vector<double> pressures =
    read_columns(run.folder.path("output/faces.csv")).at("P_inlet");
  EXPECT_NEAR(results.at("faces.inlet.max_pressure") / pressures[25], 1, 0.05);
  EXPECT_NEAR(results.at("faces.inlet.min_pressure") / pressures[75], 1, 0.05);
}

TEST(Marching, FixedCyclesAreConvergedOnlyIfTheyHaveSettled)
{
  for (const auto &[n_cycles, converged] : {std::pair("1", 0), {"4", 1}})
    {
      const ProgramRun run(project_file("prm/bifurcation.prm"),
                           small_bifurcation() +
                             Settings{"Solver/Method=time stepping",
                                      "Time/Steps per cycle=50",
                                      std::string("Time/Cycles=") + n_cycles});
      EXPECT_EQ(run.status, 0);
      EXPECT_EQ(run.summary("/converged"), converged) << run.standard_output;
    }
}

TEST(Marching, ShortStepsTendToOneFlowDespiteBackflow)
{
  const auto with_steps = [](const std::string &n_steps) {
    return marched_pipe({"Boundaries/inlet/Flow=1 + 12*sin(2*pi*t/T)", "Mesh/Length=1",
                         "Time/Cycles=3", "Time/Steps per cycle=" + n_steps});
  };
  CaseRun fine("", with_steps("1000"));
  CaseRun finest("", with_steps("5000"));
  EXPECT_LT(velocity_difference(fine.mesh(), fine.solve().flow, finest.solve().flow),
            0.003);
  EXPECT_FALSE(contains(finest.log_text(), "split")) << finest.log_text();
}

TEST(Marching, AStepThatFailsIsSplit)
{
  CaseRun run(stenosis_case,
              unsteady_jet({"Solver/Method=time stepping", "Time/Period=1",
                            "Time/Steps per cycle=8", "Time/Cycles=2",
                            "Boundaries/inlet/Flow=2 + 20*max(sin(2*pi*t/T), 0)^4"}));
  (*run).solve();
  EXPECT_TRUE((*run).has_succeeded()) << run.log_text();
  EXPECT_TRUE(contains(run.log_text(), " split)")) << run.log_text();
}

TEST(Marching, AStepThatCannotBeMendedLeavesTheLastGoodFlow)
{
  CaseRun good("", marched_pipe({"Time/Steps per cycle=50"}));
  good.scalars();
  CaseRun failing(
    "", marched_pipe({"Time/Steps per cycle=50", "Sources/blow/Type=body force",
                      "Sources/blow/Force=0; 0; abs(t - 0.5) < 1e-6 ? 1e200 : 0"}));
  (*failing).restart_from(good.folder.path("output"));
  const Solution &kept = (*failing).solve();
  EXPECT_FALSE((*failing).has_succeeded());
  EXPECT_EQ(velocity_difference(good.mesh(), kept.flow, good.solve().flow), 0);
}

TEST(Marching, NoMethodCallsAnOverflowConverged)
{
  for (const std::string method : {"auto", "multigrid", "jacobi", "time stepping"})
    {
      CaseRun run("", windkessel_pipe() + Settings{"Boundaries/inlet/Scale=1e200",
                                                   "Solver/Method=" + method});
      EXPECT_FALSE((*run).solve().convergence.converged) << method;
      EXPECT_FALSE((*run).has_succeeded()) << method;
    }
}

TEST(UnsteadyJet, IsAveragedOverItsBeats)
{
  CaseRun run(stenosis_case,
              unsteady_jet({"Solver/Method=time stepping", "Time/Steps per cycle=200",
                            "Time/Target error=0.05"}));
  const Solution &solution = run.solve();
  ASSERT_FALSE(solution.periodic) << run.log_text();
  EXPECT_GT(solution.cycles->n_averaged, 1U);
  EXPECT_GT(solution.cycles->change.velocity, 0.01);
  // An average's length is at most the mean of the lengths.
  EXPECT_GT(*std::min_element(solution.shear_excess.begin(), solution.shear_excess.end()),
            1 - 1e-4);
  EXPECT_GT(*std::max_element(solution.shear_excess.begin(), solution.shear_excess.end()),
            1.01);
  EXPECT_NEAR(run.scalars().at("faces.outlet.mean_flow"), 10, 0.01);
}

TEST(UnsteadyJet, IsNotCalledStable)
{
  CaseRun balanced(stenosis_case,
                   unsteady_jet({"Time/Time points=3", "Solver/Maximum steps=10"}));
  CaseRun marched(stenosis_case,
                  unsteady_jet({"Solver/Method=time stepping", "Time/Steps per cycle=200",
                                "Time/Target error=0.05"}));
  (*marched).start_from({(*balanced).solve().flow, "multigrid"});
  EXPECT_FALSE(marched.solve().periodic);
  EXPECT_FALSE(contains(marched.log_text(), "is stable")) << marched.log_text();
}
