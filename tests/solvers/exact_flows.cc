#include "study/case.h"

#include <hb_ns/results/sampling.h>

#include <support/runs.h>
#include <support/womersley.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A pipe of radius 1 with an outlet at zero pressure, density 1 and period 1.
  Settings
  straight_pipe(const double cells_per_radius, const double length)
  {
    return {"Mesh/Shape=pipe", "Mesh/Radius=1", "Mesh/Length=" + std::to_string(length),
            "Mesh/Cell size=" + std::to_string(1 / cells_per_radius), "Fluid/Density=1",
            "Time/Period=1", "Boundaries/wall/Type=wall",
            "Boundaries/outlet/Type=pressure", "Boundaries/outlet/Pressure=0",
            // It would act where a pressure drives fluid in.
            "Stabilization/Backflow coefficient=0", "Solver/Tolerance=1e-6",
            "Output/Frames per period=0"};
  }

  double
  distance_from_axis(const Point &point)
  {
    return std::hypot(point[0], point[1]);
  }

  /// The order in the cell size, which gmsh meets only roughly; so it is taken from the
  /// cell counts.
  double
  observed_order(const std::function<std::pair<double, double>(double)> &cells_and_error,
                 const double coarse,
                 const double fine)
  {
    const auto [few_cells, large_error] = cells_and_error(coarse);
    const auto [many_cells, small_error] = cells_and_error(fine);
    std::cout << few_cells << " cells: " << large_error << "; " << many_cells
              << " cells: " << small_error << std::endl;
    return 3 * std::log(large_error / small_error) / std::log(many_cells / few_cells);
  }

  const std::string manufactured = project_file("prm/verification/manufactured.prm");

  Point
  manufactured_velocity(const Point &point, const double time)
  {
    return std::exp(std::sin(2 * pi * time)) / 2 *
           Point{
             {std::sin(2 * point[1]), std::sin(2 * point[2]), std::sin(2 * point[0])}};
  }

  /// The flow rate of a pipe of radius 1 under a pressure gradient, from the viscosity
  /// alone.
  double
  generalized_poiseuille_flow(const std::function<double(double)> &viscosity,
                              const double pressure_gradient)
  {
    constexpr unsigned int n_rings = 2000;
    double flow = 0;
    for (unsigned int ring = 0; ring < n_rings; ++ring)
      {
        const double radius = (ring + 0.5) / n_rings;
        std::array<double, 2> bounds{0, 1e4};
        for (unsigned int halving = 0; halving < 50; ++halving)
          {
            const double rate = (bounds[0] + bounds[1]) / 2;
            bounds[viscosity(rate) * rate < pressure_gradient * radius / 2 ? 0 : 1] =
              rate;
          }
        flow += pi * radius * radius * bounds[0] / n_rings;
      }
    return flow;
  }
} // namespace

TEST(PipeFlow, PoiseuilleConvergesAtSecondOrder)
{
  const auto error = [](const double cells_per_radius) {
    CaseRun run("", straight_pipe(cells_per_radius, 2) +
                      Settings{"Fluid/Viscosity=1", "Boundaries/inlet/Type=inflow",
                               "Boundaries/inlet/Flow=pi/2"});
    return std::pair<double, double>(
      run.mesh().cells.size(),
      velocity_error(run.mesh(), run.solve().flow, [](const Point &point, double) {
        return Point{{0, 0, 1 - std::pow(distance_from_axis(point), 2)}};
      }));
  };
  EXPECT_GT(observed_order(error, 4, 8), 1.8);
}

TEST(PipeFlow, WomersleyConvergesAtSecondOrder)
{
  constexpr double viscosity = 0.5;
  const WomersleyFlow exact(std::sqrt(2 * pi / viscosity));
  const auto error = [&](const double cells_per_radius) {
    CaseRun run("", straight_pipe(cells_per_radius, 2) +
                      Settings{"Fluid/Viscosity=0.5", "Time/Time points=3",
                               "Boundaries/inlet/Type=pressure",
                               "Boundaries/inlet/Pressure=2*cos(2*pi*t)"});
    return std::pair<double, double>(
      run.mesh().cells.size(),
      velocity_error(
        run.mesh(), run.solve().flow, [&](const Point &point, const double time) {
          const Complex flow =
            std::polar(1., 2 * pi * time) / (viscosity * exact.pressure_gradient());
          return Point{{0, 0, (flow * exact.speed(distance_from_axis(point))).real()}};
        }));
  };
  EXPECT_GT(observed_order(error, 4, 8), 1.8);
}

TEST(PipeFlow, PressureGradientIsWithinOnePerCentAtFiveCellsPerRadius)
{
  CaseRun run("", straight_pipe(5, 6) +
                    Settings{"Fluid/Viscosity=1", "Boundaries/inlet/Type=inflow",
                             "Boundaries/inlet/Flow=1",
                             "Output/Sections=a: 0, 0, 1, 0, 0, 1; b: 0, 0, 5, 0, 0, 1"});
  const auto scalars = run.scalars();
  const double gradient =
    (scalars.at("sections.a.mean_pressure") - scalars.at("sections.b.mean_pressure")) / 4;
  EXPECT_NEAR(gradient / (8 / pi), 1, 0.01);
}

TEST(PipeFlow, ShearThinningFlowMatchesTheRadialForceBalance)
{
  const std::vector<std::pair<Settings, std::function<double(double)>>> models{
    {{"Fluid/Viscosity model=carreau-yasuda", "Fluid/Zero-shear viscosity=5",
      "Fluid/Relaxation time=2", "Fluid/Power index=0.4",
      "Fluid/Transition exponent=1.5"},
     [](const double rate) {
       return 0.5 + 4.5 * std::pow(1 + std::pow(2 * rate, 1.5), -0.4);
     }},
    {{"Fluid/Viscosity model=casson", "Fluid/Yield stress=0.5"}, [](const double rate) {
       return std::pow(std::sqrt(0.5) + std::sqrt(0.5 / std::hypot(rate, 0.1)), 2);
     }}};
  for (const auto &[settings, viscosity] : models)
    {
      CaseRun run("", straight_pipe(8, 1) + settings +
                        Settings{"Fluid/Viscosity=0.5", "Boundaries/inlet/Type=pressure",
                                 "Boundaries/inlet/Pressure=10"});
      EXPECT_NEAR(run.scalars().at("faces.outlet.mean_flow") /
                    generalized_poiseuille_flow(viscosity, 10),
                  1, 0.02)
        << settings[0];
    }
}

TEST(ManufacturedFlow, ConvergesAtSecondOrderInSpace)
{
  // With the paper's C_I these cells count as convective, where the theory of GLS
  // promises the order 3/2.
  for (const auto &[name, order] : {std::pair("36", 1.8), {"3", 1.5}})
    {
      const std::string constant = name;
      const auto error = [&](const double cells_per_edge) {
        CaseRun run(manufactured, {"Mesh/Cell size=" + std::to_string(1 / cells_per_edge),
                                   "Stabilization/Inverse estimate constant=" + constant,
                                   "Time/Time points=11"});
        return std::pair<double, double>(
          run.mesh().cells.size(),
          velocity_error(run.mesh(), run.solve().flow, manufactured_velocity));
      };
      EXPECT_GT(observed_order(error, 7, 14), order) << constant;
    }
}

TEST(ManufacturedFlow, ConvergesSpectrallyInTime)
{
  // The error in space is the same for all N, so the reference is a large N on this mesh.
  CaseRun reference(manufactured, {"Mesh/Cell size=0.25", "Time/Time points=31"});
  std::vector<double> errors;
  for (const std::string n_points : {"3", "7", "11", "15"})
    {
      CaseRun run(manufactured, {"Mesh/Cell size=0.25", "Time/Time points=" + n_points});
      errors.push_back(
        velocity_difference(run.mesh(), run.solve().flow, reference.solve().flow));
    }
  // Any fixed order would gain less and less from four more points.
  for (unsigned int i = 1; i < errors.size(); ++i)
    EXPECT_LT(errors[i], errors[i - 1] / 5) << i;
}

TEST(ManufacturedFlow, TimeSteppingConvergesAtSecondOrder)
{
  const auto with_steps = [](const unsigned int n_steps) {
    return Settings{"Mesh/Cell size=0.25", "Solver/Method=time stepping", "Time/Cycles=3",
                    "Time/Steps per cycle=" + std::to_string(n_steps)};
  };
  CaseRun coarse(manufactured, with_steps(25));
  CaseRun medium(manufactured, with_steps(50));
  CaseRun fine(manufactured, with_steps(100));
  const double first =
    velocity_difference(fine.mesh(), coarse.solve().flow, medium.solve().flow);
  const double second =
    velocity_difference(fine.mesh(), medium.solve().flow, fine.solve().flow);
  EXPECT_GT(std::log2(first / second), 1.8);

  // Linear cells of that size cannot even interpolate the flow so closely.
  CaseRun resolved(manufactured, with_steps(50) + Settings{"Mesh/Cell size=0.125"});
  EXPECT_LT(velocity_error(resolved.mesh(), resolved.solve().flow, manufactured_velocity),
            0.02);
}

TEST(CylinderInChannel, DragAndPressureDifferenceAreWithinTwoPerCent)
{
  CaseRun run(project_file("prm/verification/cylinder.prm"),
              {"Output/Frames per period=0"});
  const auto scalars = run.scalars();
  EXPECT_NEAR(scalars.at("faces.cylinder.mean_force_x") / 0.00082 / 6.18533, 1, 0.02);
  EXPECT_NEAR(
    (scalars.at("probes.front.mean_pressure") - scalars.at("probes.back.mean_pressure")) /
      0.170827,
    1, 0.02);
}
