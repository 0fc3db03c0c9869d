#include "base/text/text.h"
#include "equations/state.h"
#include "solvers/methods.h"
#include "spectral/time_grid.h"
#include "study/case.h"

#include <hb_ns/results/sampling.h>

#include <support/block_pipe.h>
#include <support/elastic_tube.h>
#include <support/meshes.h>
#include <support/runs.h>

#include <fmt/core.h>
#include <gtest/gtest.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const Settings tube_wall{"Fluid/Density=1",
                           "Fluid/Viscosity=0.04",
                           "Time/Period=1.1",
                           "Time/Time points=3",
                           "Boundaries/wall/Type=elastic wall",
                           "Boundaries/wall/Elastic modulus=9863400",
                           "Boundaries/wall/Thickness=0.03",
                           "Boundaries/inlet/Type=inflow",
                           "Boundaries/inlet/Profile=womersley",
                           "Boundaries/inlet/Flow=0.01*cos(2*pi*t/T)"};

  /// c of a wave that the inlet and both rings start exactly, and that the outlet does
  /// not reflect.
  Complex
  free_wave_speed(const unsigned int cells_per_radius)
  {
    constexpr double length = 3, amplitude = 10;
    const ElasticTube tube(false);
    const TemporaryFolder folder;
    write_msh(
      block_pipe(ElasticTube::radius, length, cells_per_radius, 4 * cells_per_radius),
      folder.path("pipe.msh"));
    CaseRun run("", tube_wall + Settings{"Mesh/File=" + folder.path("pipe.msh"),
                                         "Boundaries/outlet/Type=pressure",
                                         "Boundaries/outlet/Pressure=0",
                                         "Solver/Tolerance=1e-9"});
    const FlowModel model = (*run).run.flow_model();
    auto [problem, state] = discretize(model, 3);
    problem.outlets[0].impedance[1] = tube.impedance;
    problem.outlets[0].source = problem.pressure_level = {0, 0, 0};
    for (unsigned int vertex = 0; vertex < model.mesh.n_owned(); ++vertex)
      for (unsigned int d = 0; d < 3 && !problem.has_momentum_rows(vertex); ++d)
        {
          const std::array<Complex, 2> harmonics{
            0, amplitude * tube.velocity(model.mesh.vertices[vertex])[d]};
          problem.time.to_values(harmonics.data(), &state[problem.index(vertex, d)]);
        }
    Log log;
    Timer timer;
    Progress progress(MPI_COMM_SELF, log, timer, 1e9, [](const SavedState &) {});
    const PeriodicField flow = model.mesh.gather(
      flow_of(problem, solve_with_newton(problem, {state, {}, {}},
                                         (*run).run.settings->solver, progress)));
    EXPECT_TRUE(progress.convergence.converged) << log.text();

    // The pressure's fall gives the fluid's impedance, and the flow's the wall's
    // compliance.
    const auto face = [&](const char *name) {
      return &face_named(run.mesh(), name) - run.mesh().faces.data();
    };
    const auto pressure = [&](const double z) {
      return locate({{0, 0, z}}, run.mesh(), run.mesh().cells)
        .value()
        .of(flow, 3)
        .coefficient(1);
    };
    const Complex of_pressure =
      std::log(pressure(0.8 * length) / pressure(0.2 * length)) / (0.6 * length);
    const Complex of_flow =
      std::log(-face_flow(run.mesh(), face("outlet")).of(flow).coefficient(1) /
               face_flow(run.mesh(), face("inlet")).of(flow).coefficient(1)) /
      length;
    return 2 * pi / ElasticTube::period / std::sqrt(-of_pressure * of_flow);
  }

  Complex
  first_harmonic_of(const Columns &columns, const std::string &name)
  {
    return 2. * harmonics_of(columns.at(name))[1];
  }

  Columns
  solved_curves(CaseRun &run, const std::string &file = "faces.csv")
  {
    run.scalars();
    return read_columns(run.folder.path("output/" + file));
  }

  /// A coarse fork whose walls take up about as much as its outlets' capacitors.
  Settings
  elastic_fork()
  {
    return small_bifurcation() + soft_walls();
  }

  void
  expect_same_curves(const Columns &found, const Columns &wanted, const double tolerance)
  {
    for (const auto &[name, values] : wanted)
      EXPECT_LT(relative_error(found.at(name), values), tolerance) << name;
  }

  /// Systolic and diastolic pressure in kPa, and the peak flow, against Xiao, Alastruey
  /// and Figueroa's.
  void
  expect_pulse(const Columns &sections,
               const std::string &name,
               const double systolic,
               const double diastolic,
               const double peak)
  {
    const std::vector<double> &pressure = sections.at("P_" + name),
                              &flow = sections.at("Q_" + name);
    EXPECT_NEAR(*std::max_element(pressure.begin(), pressure.end()) / 1e4 / systolic, 1,
                0.015)
      << name;
    EXPECT_NEAR(*std::min_element(pressure.begin(), pressure.end()) / 1e4 / diastolic, 1,
                0.015)
      << name;
    EXPECT_NEAR(*std::max_element(flow.begin(), flow.end()) / peak, 1, 0.03) << name;
  }
} // namespace

TEST(ElasticTube, TheFreeWaveConvergesToWomersleys)
{
  const Complex exact = ElasticTube(false).speed;
  ASSERT_LT(std::abs(exact - Complex(622.86, 113.44)), 0.01);
  std::vector<double> errors;
  for (const unsigned int cells_per_radius : {4, 8})
    {
      const Complex slowness = 1. / free_wave_speed(cells_per_radius);
      const double speed_error = (1. / exact).real() / slowness.real() - 1;
      const double damping_error = slowness.imag() / (1. / exact).imag() - 1;
      fmt::print("{} cells per radius: speed {:+.2f} %, damping {:+.2f} %\n",
                 cells_per_radius, 100 * speed_error, 100 * damping_error);
      errors.push_back(std::max(std::abs(speed_error), std::abs(damping_error)));
    }
  EXPECT_LT(errors[1], 0.02);
  EXPECT_LT(errors[1], errors[0] / 2);
}

TEST(ElasticTube, AClampedTubeIsNearlyTethered)
{
  constexpr double length = 12.6, resistance = 10'000;
  CaseRun run("", tube_wall + Settings{"Mesh/Shape=pipe", "Mesh/Radius=0.3",
                                       "Mesh/Length=12.6", "Mesh/Cells per radius=6",
                                       "Mesh/Boundary layers=3",
                                       "Boundaries/outlet/Type=resistance",
                                       "Boundaries/outlet/Resistance=10000",
                                       "Output/Frames per period=0"});
  const Columns faces = solved_curves(run);
  const ElasticTube tube(true);
  const Complex angle = 2 * pi / ElasticTube::period * length / tube.speed, i(0, 1);
  const Complex outflow =
    0.01 / (std::cos(angle) + i * std::sin(angle) * resistance / tube.impedance);
  const Complex pressure =
    outflow * (resistance * std::cos(angle) + i * std::sin(angle) * tube.impedance);
  const double flow_error = std::abs(first_harmonic_of(faces, "Q_outlet") / outflow - 1.),
               pressure_error =
                 std::abs(first_harmonic_of(faces, "P_inlet") / pressure - 1.);
  fmt::print("{} cells: outflow {:.2f} %, inlet pressure {:.2f} %\n",
             run.mesh().cells.size(), 100 * flow_error, 100 * pressure_error);
  // The formula's tube is tethered everywhere and ours only at its ends, which adds to
  // the 2 % that the free wave is allowed on finer cells.
  EXPECT_LT(flow_error, 0.04);
  EXPECT_LT(pressure_error, 0.04);
}

TEST(ElasticWalls, AVeryStiffWallIsRigid)
{
  const std::string file = project_file("prm/bifurcation.prm");
  const Settings exact{"Solver/Tolerance=1e-6"};
  const auto rigid = CaseRun(file, small_bifurcation() + exact).scalars();
  CaseRun stiff(file, elastic_fork() + exact +
                        Settings{"Boundaries/wall/Elastic modulus=1e13"});
  const auto scalars = stiff.scalars();
  for (const char *name : {"power_loss", "faces.wall.mean_tawss",
                           "faces.inlet.max_pressure", "faces.internal.max_flow"})
    EXPECT_NEAR(scalars.at(name) / rigid.at(name), 1, 1e-4) << name;
  EXPECT_TRUE(contains(stiff.log_text(), "Check its unit")) << stiff.log_text();
}

TEST(ElasticWalls, EveryMethodKeepsTheBloodAndGivesTheSameFlow)
{
  const std::string file = project_file("prm/bifurcation.prm");
  CaseRun balanced(file, elastic_fork() + Settings{"Solver/Tolerance=1e-5"});
  const Columns wanted = solved_curves(balanced);
  EXPECT_GT(std::abs(first_harmonic_of(wanted, "Q_wall")), 0.05);

  for (const Settings &method :
       {Settings{"Solver/Method=jacobi", "Solver/CFL number=5", "Solver/Tolerance=3e-4"},
        Settings{"Solver/Method=time stepping", "Time/Steps per cycle=100"}})
    {
      SCOPED_TRACE(method[0]);
      CaseRun run(file, elastic_fork() + method);
      const Columns found = solved_curves(run);
      expect_same_curves(found, wanted, 0.01);
      for (const Columns *const curves : {&wanted, &found})
        for (std::size_t n = 0; n < wanted.at("time").size(); ++n)
          EXPECT_NEAR(curves->at("Q_inlet")[n] + curves->at("Q_internal")[n] +
                        curves->at("Q_external")[n] + curves->at("Q_wall")[n],
                      0, 2e-3);
    }
}

TEST(ElasticWalls, BothMethodsGiveTheSamePowerLoss)
{
  // They stabilise differently, by a term that falls with the cells: 2 % at a size of
  // 0.2, and 0.1 % at 0.1.
  const std::string file = project_file("prm/bifurcation.prm");
  const Settings fork = elastic_fork() + Settings{"Mesh/Cell size=0.14"};
  const auto balanced = CaseRun(file, fork + Settings{"Solver/Tolerance=1e-5"}).scalars();
  const auto marched = CaseRun(file, fork + Settings{"Solver/Method=time stepping",
                                                     "Time/Steps per cycle=100"})
                         .scalars();
  EXPECT_NEAR(marched.at("power_loss") / balanced.at("power_loss"), 1, 0.01);
}

TEST(ElasticWalls, TheLocalRadiusDoesNotDependOnTheUnits)
{
  const TemporaryFolder folder;
  write_msh(CaseRun(project_file("prm/bifurcation.prm"), small_bifurcation()).mesh(),
            folder.path("fork.msh"));
  std::vector<double> compliances;
  for (const std::string units : {"cgs", "mm-g-s", "si"})
    {
      CaseRun run("", {"Units=" + units, "Mesh/File=" + folder.path("fork.msh"),
                       "Mesh/Length unit=cm", "Boundaries/inlet/Type=inflow",
                       "Boundaries/inlet/Flow=1 mL/s", "Boundaries/ends/Faces=*ternal",
                       "Boundaries/ends/Type=pressure", "Boundaries/ends/Pressure=0",
                       "Boundaries/wall/Type=elastic wall",
                       "Boundaries/wall/Elastic modulus=0.5 MPa",
                       "Boundaries/wall/Thickness=10 %"});
      compliances.push_back((*run).run.conditions->compliance().volume_per_pressure /
                            Units(units).size_of("mL/mmHg"));
      EXPECT_NEAR(compliances.back() / compliances[0], 1, 1e-6) << units;
    }
}

TEST(ElasticWalls, TwoRanksAgreeAndARestartHasNothingToDo)
{
  const std::string file = project_file("prm/bifurcation.prm");
  const Settings settings =
    elastic_fork() + Settings{"Solver/Tolerance=1e-6", "Output/Frames per period=2"};
  const ProgramRun parallel(file, settings, 2);
  ASSERT_EQ(parallel.status, 0) << parallel.standard_output << parallel.standard_error;
  EXPECT_TRUE(
    contains(read_file(parallel.output("frames/wall-0001.vtu")), "Displacement"));
  CaseRun serial(file, settings);
  expect_same_curves(read_columns(parallel.output("faces.csv")), solved_curves(serial),
                     1e-4);

  CaseRun restarted(file, elastic_fork());
  (*restarted).restart_from(parallel.output());
  EXPECT_EQ(restarted.solve().convergence.newton_steps, 0U);
}

TEST(ElasticWalls, ThePowerLossIsWhatViscosityTakes)
{
  // The support's damping takes energy too, and none of that is the fluid's loss.
  const Settings damped = tube_wall + Settings{"Mesh/Shape=pipe",
                                               "Mesh/Radius=0.3",
                                               "Mesh/Length=2",
                                               "Mesh/Cell size=0.1",
                                               "Boundaries/wall/Support damping=5e5",
                                               "Boundaries/outlet/Type=resistance",
                                               "Boundaries/outlet/Resistance=3e4",
                                               "Solver/Tolerance=1e-6",
                                               "Output/Frames per period=0"};
  CaseRun run("", damped);
  const auto scalars = run.scalars();
  const Columns faces = read_columns(run.folder.path("output/faces.csv"));
  const Complex inflow = -first_harmonic_of(faces, "Q_inlet"),
                outflow = first_harmonic_of(faces, "Q_outlet");
  const double through_caps = (first_harmonic_of(faces, "P_inlet") * std::conj(inflow) -
                               first_harmonic_of(faces, "P_outlet") * std::conj(outflow))
                                .real() /
                              2;
  const double resistance =
    2 * 0.04 *
    WomersleyFlow(std::abs(ElasticTube(true).wavenumber)).pressure_gradient().real() /
    std::pow(0.3, 4);
  const double viscous = resistance * std::norm((inflow + outflow) / 2.) / 2;
  EXPECT_GT(through_caps, 2 * viscous);
  // Three cells per radius lose some of a Stokes layer's dissipation. Counting the
  // support's would be 100 % off.
  EXPECT_NEAR(scalars.at("power_loss") / viscous, 1, 0.2);
}

TEST(ElasticPulse, ArrivesAtItsSpeedAndLargeStrainsWarn)
{
  CaseRun run(project_file("prm/pulse.prm"),
              {"Mesh/Cell size=0.25", "Mesh/Boundary layers=3", "Mesh/Length=20",
               "Output/Sections=", "Output/Frames per period=0"});
  const auto scalars = run.scalars();
  const double speed = std::sqrt(3e6 * 0.1 / (0.75 * 2 * 1.06));
  EXPECT_NEAR(scalars.at("faces.wall.pulse_wave_velocity") / speed, 1, 0.03);
  // Both formulas are those of a single wave, and the outlet reflects 4.4 % of it.
  EXPECT_NEAR(scalars.at("faces.outlet.pulse_delay") / (20 / speed), 1, 0.05);
  // A tube's hoop strain is p / (2 rho c^2).
  const double rise =
    scalars.at("faces.inlet.max_pressure") - scalars.at("faces.inlet.mean_pressure");
  EXPECT_NEAR(scalars.at("faces.wall.max_strain") / (rise / (2 * 1.06 * speed * speed)),
              1, 0.05);
  EXPECT_FALSE(contains(run.log_text(), "is stretched"));

  CaseRun soft("", windkessel_pipe() + Settings{"Time/Time points=3",
                                                "Boundaries/outlet/Capacitance=1e-6",
                                                "Boundaries/wall/Type=elastic wall",
                                                "Boundaries/wall/Elastic modulus=1.5e6",
                                                "Boundaries/wall/Thickness=0.03"});
  EXPECT_GT(soft.scalars().at("faces.wall.max_strain"), 0.1);
  EXPECT_TRUE(contains(soft.log_text(), "is stretched"));
}

TEST(ElasticReferences, ThePipeOfSvFsi)
{
  CaseRun run(
    project_file("prm/verification/elastic_pipe.prm"),
    {"Mesh/Cell size=0.42", "Time/Time points=7", "Output/Frames per period=0"});
  const Columns faces = solved_curves(run);
  for (const auto &[name, reference] : {std::pair("Q_outlet", Complex(-0.720, 5.701)),
                                        {"P_inlet", Complex(-182, 7062)},
                                        {"P_outlet", Complex(-170, 7605)}})
    EXPECT_LT(std::abs(first_harmonic_of(faces, name) / reference - 1.), 0.03)
      << name << first_harmonic_of(faces, name);
}

TEST(ElasticReferences, TheCarotidAndTheAorticBifurcation)
{
  SKIP_WITHOUT_DATA();
  const auto sections_of = [](const std::string &name, const std::string &waveform,
                              const std::string &size) {
    CaseRun run(project_file("prm/verification/" + name),
                {"Boundaries/inlet/Waveform=" + data_path("waveforms/openBF/" + waveform),
                 size, "Time/Time points=15", "Output/Frames per period=0"});
    return solved_curves(run, "sections.csv");
  };
  expect_pulse(sections_of("carotid.prm", "cca_inlet.dat", "Mesh/Cell size=0.13"),
               "middle", 16.61, 10.91, 12.26);
  const Columns fork =
    sections_of("aortic_bifurcation.prm", "ibif_inlet.dat", "Mesh/Cells per radius=2.5");
  expect_pulse(fork, "aorta", 17.00, 9.31, 77.4);
  expect_pulse(fork, "iliac", 17.19, 9.22, 27.6);
}
