#include "base/text/text.h"
#include "study/case.h"

#include <support/meshes.h>
#include <support/runs.h>

#include <algorithm>
#include <numeric>
#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::string bifurcation_case = project_file("prm/bifurcation.prm");

  /// Results that no choice of numbering, axes or starting time may change.
  const std::vector<std::string> invariants{"faces.internal.pressure_drop",
                                            "faces.internal.mean_flow",
                                            "faces.wall.mean_tawss", "power_loss"};

  void
  expect_same_results(const Scalars &results, const Scalars &reference)
  {
    for (const std::string &name : invariants)
      EXPECT_NEAR(results.at(name), reference.at(name),
                  1e-5 * std::abs(reference.at(name)))
        << name;
  }

  Scalars
  solve_on(const Mesh &mesh, const Settings &settings = {})
  {
    const TemporaryFolder folder;
    write_msh(mesh, folder.path("mesh.msh"));
    return CaseRun(bifurcation_case,
                   small_bifurcation() +
                     Settings{"Mesh/Shape=", "Mesh/Remesh=false", "Mesh/Segments=",
                              "Mesh/Cell size=", "Mesh/File=" + folder.path("mesh.msh"),
                              "Solver/Tolerance=1e-8"} +
                     settings)
      .scalars();
  }

  Mesh
  small_mesh()
  {
    return CaseRun(bifurcation_case, small_bifurcation()).mesh();
  }

  /// A steady flow through a throat whose Reynolds number is 141 times the `flow`.
  CaseRun
  jet(const int flow, const Settings &settings = {})
  {
    return {project_file("prm/verification/stenosis.prm"),
            Settings{"Boundaries/inlet/Flow=" + std::to_string(flow),
                     "Mesh/Stenosis severity=0.6", "Mesh/Cells per radius=2.5",
                     "Mesh/Cell size=0.1", "Solver/Tolerance=1e-6"} +
              settings};
  }

  /// An airway with one fork, breathing at a peak Reynolds number of 1,000.
  Settings
  breathing(const std::string &flow)
  {
    return {"Mesh/Shape=tree",
            "Mesh/Cell size=0.25",
            ("Mesh/Segments=0 0 0, 0 0 4, 0.9, inlet; 0 0 4, -2.5 0 7.5, 0.7, left; "
             "0 0 4, 2 0 7.5, 0.7, right"),
            "Fluid/Density=0.0012",
            "Fluid/Viscosity=0.00018",
            "Time/Period=4",
            "Time/Time points=15",
            "Boundaries/wall/Type=wall",
            "Boundaries/inlet/Type=inflow",
            "Boundaries/inlet/Flow=" + flow,
            "Boundaries/lungs/Faces=left, right",
            "Boundaries/lungs/Type=pressure",
            "Boundaries/lungs/Pressure=0"};
  }
} // namespace

TEST(Invariance, RenumberingChangesNothing)
{
  const Mesh mesh = small_mesh();
  std::mt19937 generator(7);
  std::vector<unsigned int> numbers(mesh.vertices.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), generator);

  Mesh shuffled = mesh;
  for (unsigned int vertex = 0; vertex < numbers.size(); ++vertex)
    shuffled.vertices[numbers[vertex]] = mesh.vertices[vertex];
  const auto renumber = [&](auto &elements) {
    std::shuffle(elements.begin(), elements.end(), generator);
    for (auto &element : elements)
      {
        std::shuffle(element.begin(), element.end(), generator);
        for (unsigned int &vertex : element)
          vertex = numbers[vertex];
      }
  };
  renumber(shuffled.cells);
  for (Face &face : shuffled.faces)
    renumber(face.triangles);
  std::reverse(shuffled.faces.begin(), shuffled.faces.end());
  expect_same_results(solve_on(shuffled), solve_on(mesh));
}

TEST(Invariance, RotatingAndMovingChangeNothing)
{
  const Mesh mesh = small_mesh();
  const Scalars reference = solve_on(mesh);
  std::mt19937 generator(11);
  std::normal_distribution<double> normal;
  const auto random_vector = [&] {
    return Point{{normal(generator), normal(generator), normal(generator)}};
  };
  for (unsigned int trial = 0; trial < 3; ++trial)
    {
      // Two reflections make a rotation.
      const std::array<Point, 2> mirrors{random_vector(), random_vector()};
      const Point shift = 100. * random_vector();
      Mesh moved = mesh;
      for (Point &vertex : moved.vertices)
        {
          for (const Point &mirror : mirrors)
            vertex -= (2 * dot(vertex, mirror) / dot(mirror, mirror)) * mirror;
          vertex += shift;
        }
      expect_same_results(solve_on(moved), reference);
    }
}

TEST(Invariance, ShiftingByOneTimePointOnlyShiftsTheFlow)
{
  const Settings settings = small_bifurcation() + Settings{"Solver/Tolerance=1e-8"};
  CaseRun run(bifurcation_case, settings);
  CaseRun shifted(bifurcation_case,
                  settings +
                    Settings{"Boundaries/inlet/Flow=1 + 0.5*sin(2*pi*(t/T - 1/5))"});
  const double period = run.solve().flow.period;
  EXPECT_LT(relative_error(shifted.solve().flow.at_time(0.3 + period / 5),
                           run.solve().flow.at_time(0.3)),
            1e-7);
  EXPECT_LT(
    velocity_difference(run.mesh(), shifted.solve().flow,
                        [&] {
                          PeriodicField delayed = run.solve().flow;
                          for (std::size_t i = 0; i < delayed.coefficients.size(); ++i)
                            delayed.coefficients[i] *=
                              std::polar(1., -2 * pi * (i % delayed.n_harmonics) / 5);
                          return delayed;
                        }()),
    1e-6);
}

TEST(Invariance, UnitsChangeNeitherResultsNorIterations)
{
  const Settings with_units =
    small_bifurcation() + Settings{"Mesh/Length unit=cm",
                                   "Fluid/Density=1.06 g/cm^3",
                                   "Boundaries/inlet/Flow=(1 + 0.5*sin(2*pi*t/T)) mL/s",
                                   "Boundaries/internal/Proximal resistance=3 mmHg s/mL",
                                   "Boundaries/internal/Distal resistance=30 mmHg s/mL",
                                   "Boundaries/internal/Capacitance=0.01 mL/mmHg",
                                   "Boundaries/external/Proximal resistance=5 mmHg s/mL",
                                   "Boundaries/external/Distal resistance=60 mmHg s/mL",
                                   "Boundaries/external/Capacitance=0.005 mL/mmHg"};
  CaseRun reference(bifurcation_case, with_units);
  const Scalars expected = reference.scalars();
  for (const std::string system : {"mm-g-s", "si"})
    {
      CaseRun run(bifurcation_case, with_units + Settings{"Units=" + system});
      const Scalars results = run.scalars();
      for (const auto &[name, unit] : {std::pair("faces.internal.mean_flow", "mL/s"),
                                       std::pair("faces.inlet.mean_pressure", "mmHg")})
        EXPECT_NEAR(results.at(name) / Units(system).size_of(unit) /
                      (expected.at(name) / Units().size_of(unit)),
                    1, 1e-4)
          << system;
      EXPECT_EQ(run.solve().convergence.linear_iterations,
                reference.solve().convergence.linear_iterations)
        << system;
    }
}

TEST(Robustness, IterationsAreFlatInTheResistance)
{
  std::vector<unsigned int> iterations;
  for (const double resistance : {0., 1., 1e2, 1e4, 1e6})
    {
      Settings settings =
        small_bifurcation() + Settings{"Mesh/Cell size=0.12", "Solver/Tolerance=1e-5"};
      for (const std::string face : {"internal", "external"})
        settings = settings + Settings{"Boundaries/" + face + "/Proximal resistance=" +
                                         std::to_string(resistance),
                                       "Boundaries/" + face + "/Distal resistance=0"};
      CaseRun run(bifurcation_case, settings);
      const Scalars results = run.scalars();
      iterations.push_back(run.solve().convergence.linear_iterations);
      if (resistance >= 1e4)
        {
          EXPECT_NEAR(results.at("faces.external.mean_pressure") /
                        results.at("faces.external.mean_flow") / resistance,
                      1, 1e-3);
        }
    }
  EXPECT_LE(*std::max_element(iterations.begin(), iterations.end()),
            1.5 * *std::min_element(iterations.begin(), iterations.end()));
}

TEST(Robustness, TheJetOfAStenosisLeavesTheSmootherStable)
{
  CaseRun run(project_file("prm/coronary.prm"),
              {"Mesh/Cells per radius=4.5", "Time/Time points=3"});
  EXPECT_LE(run.solve().convergence.linear_iterations, 60) << run.log_text();
}

TEST(Robustness, ARefusedStepChangesNoResult)
{
  unsigned int n_refusals = 0;
  for (const int flow : {10, 12, 14})
    {
      CaseRun rash = jet(flow, {"Solver/CFL number=1e6"});
      const double loss = jet(flow).scalars().at("power_loss");
      EXPECT_NEAR(rash.scalars().at("power_loss"), loss, 1e-4 * loss);
      n_refusals += contains(rash.log_text(), "too nonlinear");
    }
  EXPECT_GT(n_refusals, 0);
}

TEST(Robustness, AJetThatWouldBreakDownIsAWarning)
{
  const std::string opening = "with a Reynolds number of up to ";
  CaseRun slow = jet(7);
  slow.solve();
  EXPECT_FALSE(contains(slow.log_text(), opening));

  CaseRun fast = jet(18, {"Mesh/Estimate error=true"});
  const Scalars results = fast.scalars();
  EXPECT_TRUE(contains(fast.log_text(), opening));
  // Between a plug in the throat and a parabola.
  const double throat_speed = 18 / (pi * 0.12 * 0.12), cap_speed = 18 / (pi * 0.3 * 0.3);
  EXPECT_GT(results.at("fast_jet.reynolds_number"), 141 * 18);
  EXPECT_LT(results.at("fast_jet.reynolds_number"), 141 * 18 * std::sqrt(2.));
  const double share = results.at("fast_jet.pressure_drop_error"),
               regained = share * results.at("faces.outlet.pressure_drop");
  EXPECT_GT(regained, 1.06 * cap_speed * (throat_speed - cap_speed));
  EXPECT_LT(regained, 1.06 * cap_speed * (2 * throat_speed - cap_speed));
  EXPECT_GE(results.at("estimated_total_errors.pressure_drop"),
            std::hypot(share, results.at("estimated_mesh_errors.pressure_drop")));
}

TEST(Robustness, NoForcingGivesRestAtOnce)
{
  for (const std::string method : {"multigrid", "jacobi", "time stepping"})
    {
      CaseRun run(bifurcation_case,
                  small_bifurcation() +
                    Settings{"Boundaries/inlet/Flow=0",
                             "Boundaries/internal/Distal pressure=80 mmHg",
                             "Boundaries/external/Distal pressure=80 mmHg",
                             "Solver/Method=" + method, "Time/Steps per cycle=10"});
      const Scalars results = run.scalars();
      EXPECT_EQ(run.solve().convergence.newton_steps, 0U) << method;
      EXPECT_EQ(results.at("faces.internal.mean_flow"), 0) << method;
      EXPECT_NEAR(results.at("faces.inlet.mean_pressure") / Units().size_of("mmHg"), 80,
                  1e-9)
        << method;
    }
}

TEST(ReversingFlow, ConvergesWithoutAMeanAtReynolds1000)
{
  CaseRun run("", breathing("212*sin(2*pi*t/T)"));
  EXPECT_TRUE(run.solve().convergence.converged);
}

TEST(ReversingFlow, ConvergesWithAMeanAtReynolds1000)
{
  CaseRun run("", breathing("60 + 152*sin(2*pi*t/T)"));
  EXPECT_TRUE(run.solve().convergence.converged);
}

TEST(AutomaticTimePoints, EstimateIsWithinAFactorOfThreeOfTheError)
{
  // One flow makes its own harmonics by convection; the other gets them from a waveform
  // with kinks.
  for (const std::string flow : {"4 + 3*sin(2*pi*t/T)", "1 + abs(sin(pi*t/T))^1.5"})
    {
      const Settings settings =
        small_bifurcation() + Settings{"Mesh/Cell size=0.14",
                                       "Boundaries/inlet/Flow=" + flow,
                                       "Solver/Tolerance=1e-5"};
      CaseRun reference(bifurcation_case, settings + Settings{"Time/Time points=63"});
      for (const std::string n_points : {"7", "15"})
        {
          CaseRun run(bifurcation_case,
                      settings + Settings{"Time/Time points=" + n_points});
          const double estimate = run.scalars().at("estimated_truncation_error");
          const double error =
            velocity_difference(run.mesh(), run.solve().flow, reference.solve().flow);

          EXPECT_LT(estimate, 3 * error) << run.log_text();
          EXPECT_GT(estimate, error / 3) << run.log_text();
        }
    }
}

TEST(AutomaticTimePoints, TooFewPointsAreAWarning)
{
  CaseRun run(bifurcation_case, small_bifurcation() + Settings{"Time/Time points=1"});
  run.solve();
  EXPECT_NE(run.log_text().find("Warning: 1 time point is too few"), std::string::npos);
}
