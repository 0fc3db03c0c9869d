#include "base/text/text.h"
#include "solvers/errors.h"
#include "study/case.h"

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

  /// A stirring force that turns round from one beat to the next, as no real source may.
  class FickleForce : public MomentumSource
  {
  public:
    static Entries
    entries()
    {
      return {};
    }

    FickleForce(const Section & /*section*/, const Units & /*units*/)
    {
    }

    Point
    force(const Point &point, const double time, const double period) const override
    {
      sign = time < last_time ? -sign : sign;
      last_time = time;
      return 10 * sign * std::pow(std::sin(pi * time / period), 2) *
             Point{{-point[1], point[0], 0}};
    }

  private:
    mutable double sign = 1;
    mutable double last_time = 0;
  };

  const bool registered_fickle =
    MomentumSources::add<FickleForce>("fickle", "For tests.");

  /// So slow that the flow is linear in the force.
  Settings
  creeping_pipe(const Settings &more)
  {
    return marched_pipe({"Boundaries/inlet/Scale=0.01", "Time/Steps per cycle=50"}) +
           more;
  }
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
    windkessel_pipe({"Type=pressure", "Pressure=8000 + 2000*sin(2*pi*t/T)"}) +
    Settings{"Fluid/Viscosity=4", "Boundaries/outlet/Proximal resistance=100",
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
    windkessel_pipe({"Type=pressure", "Pressure=0.05 + 0.1*sin(2*pi*t/T)"}) +
    Settings{"Fluid/Viscosity=0.004", "Boundaries/outlet/Proximal resistance=0",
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
  // Without viscosity to speak of, the drop follows the inflow's slope, a square wave.
  // Backward differences alone would overshoot it by more than its height.
  CaseRun run(
    "", marched_pipe(
          {"Fluid/Viscosity=1e-5",
           "Boundaries/inlet/Flow=", "Boundaries/inlet/Table=0 0; 0.5 0.01; 1 0",
           "Boundaries/inlet/Profile=plug", "Boundaries/outlet/Proximal resistance=0",
           "Boundaries/outlet/Distal resistance=0", "Solver/Tolerance=1e-5",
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

TEST(Marching, ShortStepsTendToOneFlow)
{
  // Up to 2,000 steps the backflow flickers by half a per cent, which varies with the
  // processor's rounding. The bound is under a tenth of that flicker, so its return at
  // these steps would show.
  const auto with_steps = [](const std::string &n_steps) {
    return marched_pipe({"Boundaries/inlet/Flow=1 + 12*sin(2*pi*t/T)", "Mesh/Length=1",
                         "Stabilization/Backflow coefficient=1", "Time/Cycles=3",
                         "Time/Steps per cycle=" + n_steps});
  };
  CaseRun fine("", with_steps("5000"));
  CaseRun finest("", with_steps("15000"));
  EXPECT_LT(velocity_difference(fine.mesh(), fine.solve().flow, finest.solve().flow),
            3e-4);
  EXPECT_FALSE(contains(finest.log_text(), "split")) << finest.log_text();
}

TEST(Marching, StrongBackflowDoesNotBreakIt)
{
  for (const std::string n_steps : {"50", "2000"})
    {
      CaseRun run("", marched_pipe({"Boundaries/inlet/Flow=60*sin(2*pi*t/T)",
                                    "Mesh/Length=1", "Mesh/Cell size=0.08",
                                    "Time/Steps per cycle=" + n_steps, "Time/Cycles=2"}));
      const PeriodicField &flow = run.attempt().flow;
      EXPECT_TRUE((*run).has_succeeded()) << run.log_text();
      // The inflow's parabola is twice as fast as the mean.
      const std::vector<double> values = flow.at_time(0.75);
      for (std::size_t i = 2; i < values.size(); i += 4)
        EXPECT_LT(std::abs(values[i]), 3 * 60 / (pi * 0.3 * 0.3));
    }
}

TEST(Marching, AStepThatFailsIsSplit)
{
  CaseRun run(project_file("prm/verification/stenosis.prm"),
              {"Mesh/Length=3", "Mesh/Stenosis position=0.8", "Mesh/Cell size=0.07",
               "Solver/Method=time stepping", "Time/Steps per cycle=8", "Time/Cycles=2",
               "Boundaries/inlet/Flow=2 + 20*max(sin(2*pi*t/T), 0)^4"});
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
  const Solution &kept = failing.attempt();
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

TEST(UnevenBeats, AreAveraged)
{
  // All swirls but at most one cancel.
  CaseRun fickle("", creeping_pipe({"Sources/stir/Type=fickle", "Time/Cycles=8"}));
  CaseRun calm("", creeping_pipe({}));
  const Solution &solution = fickle.attempt();
  ASSERT_FALSE(solution.periodic) << fickle.log_text();
  EXPECT_GT(solution.cycles->change.velocity, 0.5);
  EXPECT_LT(velocity_difference(calm.mesh(), solution.flow, calm.solve().flow),
            1.1 * solution.cycles->change.velocity / solution.cycles->n_averaged);

  // Each beat's wall feels its swirl, which the average does not show.
  CaseRun stirred(
    "", creeping_pipe({"Sources/stir/Type=body force",
                       "Sources/stir/Force=-10*y*sin(pi*t)^2; 10*x*sin(pi*t)^2; 0"}));
  const double tawss = (*fickle).write_results().at("faces.wall.mean_tawss");
  EXPECT_NEAR(tawss / stirred.scalars().at("faces.wall.mean_tawss"), 1, 0.05);
  EXPECT_GT(tawss, 1.1 * calm.scalars().at("faces.wall.mean_tawss"));
}

TEST(UnevenBeats, AreAResultButNotAStableOne)
{
  CaseRun balanced("", creeping_pipe({"Solver/Method=multigrid"}));
  CaseRun marched("",
                  creeping_pipe({"Sources/stir/Type=fickle", "Time/Target error=0.05"}));
  (*marched).start_from(
    {(*marched).run.distributed_mesh().scatter(balanced.solve().flow), "multigrid"});
  EXPECT_FALSE(marched.solve().periodic);
  EXPECT_FALSE(contains(marched.log_text(), "is stable")) << marched.log_text();
}

TEST(Marching, ThatHasNotSettledStillStatesTheErrorOfItsSteps)
{
  const auto fork = [](const Settings &time) {
    return small_bifurcation() +
           Settings{"Solver/Method=time stepping",
                    "Boundaries/inlet/Flow=4 + 3*sin(2*pi*t/T)"} +
           time;
  };
  const ProgramRun coarse(project_file("prm/bifurcation.prm"),
                          fork({"Time/Steps per cycle=12", "Time/Cycles=2"}));
  const ProgramRun fine(project_file("prm/bifurcation.prm"),
                        fork({"Time/Steps per cycle=400", "Time/Cycles=3"}));
  ASSERT_EQ(coarse.summary("/converged"), 0) << coarse.standard_output;
  const double error =
    relative_error(read_columns(coarse.output("faces.csv")).at("Q_internal"),
                   read_columns(fine.output("faces.csv")).at("Q_internal"));
  EXPECT_GT(error, 0.005);
  EXPECT_LT(error, 2 * coarse.summary("/estimated_errors/flow"));
}

TEST(Marching, AHumThatTheStepsCannotSeeIsResolvedOrStated)
{
  // 50 and 100 steps meet only the crests of the first, and only the zeros of the second.
  for (const std::string hum : {"cos", "sin"})
    {
      const Settings humming = marched_pipe(
        {"Mesh/Cell size=0.2", "Mesh/Length=0.8",
         "Boundaries/inlet/Flow=4 + sin(2*pi*t) + 0.3*" + hum + "(200*pi*t)"});
      CaseRun fixed("", humming + Settings{"Time/Steps per cycle=100"});
      // The mean size of the hum, over the mean flow.
      EXPECT_GT(fixed.scalars().at("estimated_errors.flow"), 0.5 * 0.3 * 2 / pi / 4)
        << hum;
      EXPECT_TRUE(contains(fixed.log_text(), "Raise Time/Steps per cycle"))
        << fixed.log_text();
      if (hum == "cos")
        {
          EXPECT_NEAR(CaseRun("", humming).scalars().at("faces.inlet.mean_flow"), -4,
                      1e-3);
        }
    }
}

TEST(Stability, TheWakeOfACylinderIsCalledUnstable)
{
  // At Re = 500 it sheds vortices, though a steady solution exists.
  const std::string file = project_file("prm/verification/cylinder.prm");
  const Settings wake{"Mesh/Length=1.2",
                      "Mesh/Height=0.3",
                      "Mesh/Cells per radius=3",
                      "Mesh/Cylinder position=0.3, 0.205",
                      "Fluid/Viscosity=2e-4",
                      "Boundaries/walls/Faces=cylinder",
                      "Boundaries/inlet/Faces=inlet, wall",
                      "Boundaries/inlet/Velocity=1; 0; 0",
                      "Time/Period=0.4",
                      "Solver/Tolerance=1e-4",
                      "Output/Probes=",
                      "Output/Frames per period=0"};
  CaseRun steady(file, wake + Settings{"Time/Time points=1"});
  CaseRun marched(
    file, wake + Settings{"Solver/Method=time stepping", "Time/Steps per cycle=25"});
  (*marched).start_from(
    {(*marched).run.distributed_mesh().scatter(steady.solve().flow), "multigrid"});
  marched.attempt();
  EXPECT_TRUE(contains(marched.log_text(), "may be unstable")) << marched.log_text();
}

TEST(MarchedSteps, EndWithTheirErrorWhereFinerOnesWouldTakeTooLong)
{
  const auto solve = [](const double most_work) {
    CaseRun run("", windkessel_pipe() +
                      Settings{"Solver/Method=time stepping", "Time/Target error=1e-3"});
    (*run).run.settings->solver.most_marching_work = most_work;
    const Solution &solution = run.solve();
    EXPECT_TRUE(solution.convergence.converged);
    return std::tuple(solution.cycles.value().steps_per_cycle,
                      worst_reported(solution.estimated_errors.value()), run.log_text());
  };
  const auto [few_steps, large_error, warned] = solve(0);
  const auto [steps, error, log] = solve(1e30);
  EXPECT_LT(few_steps, steps);
  EXPECT_GT(large_error, 1e-3);
  EXPECT_LE(error, 1e-3);
  EXPECT_TRUE(contains(warned, "Raise Time/Steps per cycle")) << warned;
}
