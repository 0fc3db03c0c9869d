// CTest runs these on one, two and three ranks.
#include <hb_ns/mesh/from_triangulation.h>
#include <hb_ns/study/distributed_solution.h>
#include <hb_ns/study/functions.h>
#include <hb_ns/study/solution_function.h>

#include <support/shared_case.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  using Cube = dealii::parallel::fullydistributed::Triangulation<3>;

  /// The unit cube, with the boundary id 7 at x = 1 and 3 elsewhere.
  void
  make_cube(dealii::Triangulation<3> &cube, const unsigned int n)
  {
    dealii::GridGenerator::subdivided_hyper_cube_with_simplices(cube, n);
    for (const auto &side : cube.active_face_iterators())
      if (side->at_boundary())
        side->set_boundary_id(side->center()[0] > 1 - 1e-9 ? 7 : 3);
  }

  std::unique_ptr<Cube>
  distribute(dealii::Triangulation<3> &whole)
  {
    dealii::GridTools::partition_triangulation(mpi::size(MPI_COMM_WORLD), whole);
    auto cube = std::make_unique<Cube>(MPI_COMM_WORLD);
    cube->create_triangulation(
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(
        whole, MPI_COMM_WORLD));
    return cube;
  }

  std::unique_ptr<Cube>
  distributed_cube(const unsigned int n)
  {
    dealii::Triangulation<3> whole;
    make_cube(whole, n);
    return distribute(whole);
  }

  std::shared_ptr<dealii::Function<3>>
  formula(const std::string &text, const double time = 0)
  {
    auto function = std::make_shared<dealii::FunctionParser<3>>(
      std::count(text.begin(), text.end(), ';') + 1, time);
    function->initialize("x,y,z,t", text, {{"pi", pi}}, true);
    return function;
  }

  /**
   * A shear flow in the cube that linear elements hold exactly. The force drives its
   * oscillation and stands against the pressure gradient. It is 2 long in time.
   */
  const std::string shear_flow = "(2 + sin(pi*t)) * (1 + y); 0; 0; 5 * (1 - x)";

  class ShearCase
  {
  public:
    explicit ShearCase(const Settings &settings = {})
    {
      add_boundary_velocity("shear", formula(shear_flow));
      add_body_force("shear", formula("pi * cos(pi*t) * (1 + y) - 5; 0; 0"));
      simulation = std::make_unique<Simulation>(
        shared.parameters(
          "", Settings{"Fluid/Density=1", "Fluid/Viscosity=1", "Time/Period=2",
                       "Time/Time points=5", "Boundaries/sides/Type=shear",
                       "Boundaries/end/Type=pressure", "Boundaries/end/Pressure=0",
                       "Sources/a/Type=shear", "Solver/Tolerance=1e-8"} +
                settings),
        mesh_from_triangulation(*cube, {{3, "sides"}, {7, "end"}}));
    }

    SharedCase shared;
    std::unique_ptr<Cube> cube = distributed_cube(4);
    std::unique_ptr<Simulation> simulation;
  };

  double
  l2_distance(const DistributedSolution &solution,
              const DistributedSolution::Vector &vector,
              const dealii::Function<3> &function)
  {
    using namespace dealii::VectorTools;
    dealii::Vector<double> by_cell(solution.triangulation().n_active_cells());
    integrate_difference(solution.mapping(), solution.dof_handler(), vector, function,
                         by_cell, dealii::QGaussSimplex<3>(2), L2_norm);
    return compute_global_error(solution.triangulation(), by_cell, L2_norm);
  }

  double
  flux(const DistributedSolution &solution, const std::string &face, const double time)
  {
    const DistributedSolution::Vector flow = solution.at_time(time);
    dealii::FEFaceValues<3> values(
      solution.mapping(), solution.dof_handler().get_fe(), dealii::QGaussSimplex<2>(2),
      dealii::update_values | dealii::update_normal_vectors | dealii::update_JxW_values);
    std::vector<dealii::Tensor<1, 3>> velocities(values.n_quadrature_points);
    double sum = 0;
    for (const auto &cell : solution.dof_handler().active_cell_iterators())
      for (const unsigned int side : cell->face_indices())
        if (cell->is_locally_owned() &&
            cell->face(side)->boundary_id() == solution.boundary_id(face))
          {
            values.reinit(cell, side);
            values[dealii::FEValuesExtractors::Vector(0)].get_function_values(flow,
                                                                              velocities);
            for (const unsigned int q : values.quadrature_point_indices())
              sum += velocities[q] * values.normal_vector(q) * values.JxW(q);
          }
    return mpi::sum(MPI_COMM_WORLD, sum);
  }

  constexpr double solver_error = 1e-5;
} // namespace

TEST(Library, VectorsHoldTheExactFlow)
{
  ShearCase shear;
  expect_input_error([&] { DistributedSolution{*shear.simulation}; }, {"solve()"});
  ASSERT_TRUE(shear.simulation->solve());
  EXPECT_NEAR(shear.simulation->velocity({{{0.3, 0.5, 0.7}}}, 0.5)[0], 4.5, solver_error);
  EXPECT_NEAR(shear.simulation->pressure({{{0.3, 0.5, 0.7}}}, 0.5), 3.5, solver_error);

  const auto finer = distributed_cube(5);
  dealii::Triangulation<3> serial;
  make_cube(serial, 3);
  const std::array<DistributedSolution, 4> solutions{
    DistributedSolution(*shear.simulation),
    {*shear.simulation, *shear.cube},
    {*shear.simulation, *finer},
    {*shear.simulation, serial}};
  shear.simulation.reset();

  EXPECT_EQ(solutions[0].dof_handler().n_dofs(), 4 * 125U);
  EXPECT_EQ(solutions[0].dof_handler().n_locally_owned_dofs() < 4 * 125U,
            mpi::size(MPI_COMM_WORLD) > 1);
  for (const DistributedSolution &solution : solutions)
    {
      const auto expect_equal = [&](const auto &vector, const std::string &text) {
        EXPECT_LT(l2_distance(solution, vector, *formula(text, 0.3)), solver_error)
          << text;
      };
      EXPECT_EQ(solution.period(), 2);
      EXPECT_EQ(solution.n_harmonics(), 3U);
      expect_equal(solution.at_time(0.3), shear_flow);
      expect_equal(solution.harmonic(0).real, "2 * (1 + y); 0; 0; 5 * (1 - x)");
      expect_equal(solution.harmonic(1).real, "0; 0; 0; 0");
      expect_equal(solution.harmonic(1).imaginary, "-(1 + y) / 2; 0; 0; 0");
      EXPECT_EQ(solution.harmonic(3).real.l2_norm(), 0);
    }

  EXPECT_EQ(solutions[0].boundary_id("end"), 7U);
  EXPECT_NEAR(flux(solutions[0], "end", 0.5), 4.5, solver_error);
  EXPECT_NEAR(flux(solutions[0], "sides", 0.5), -4.5, solver_error);
  expect_input_error([&] { solutions[0].boundary_id("lid"); }, {"lid", "end, sides"});
}

TEST(Library, FacesOfAGeneratedMeshCarryTheirFlows)
{
  const SharedCase shared;
  Simulation simulation(
    shared.parameters(project_file("prm/bifurcation.prm"), small_bifurcation()));
  ASSERT_TRUE(simulation.solve());
  const DistributedSolution solution(simulation);
  const double time = solution.period() / 4;
  EXPECT_NEAR(flux(solution, "inlet", time), -1.5, 1e-10);
  EXPECT_NEAR(flux(solution, "wall", time), 0, 1e-14);
  EXPECT_NEAR(flux(solution, "internal", time) + flux(solution, "external", time), 1.5,
              1e-2);
  // No linear field would show a point that was given to the wrong cell.
  EXPECT_LT(
    l2_distance(solution, solution.at_time(time), SolutionFunction(simulation, time)),
    1e-12 * solution.at_time(time).linfty_norm());
  EXPECT_EQ(simulation.write_results().count("faces.inlet.mean_flow"),
            mpi::is_root(MPI_COMM_WORLD) ? 1U : 0U);
}

TEST(Library, SolutionFunctionWorksAnywhereOnEachRank)
{
  ShearCase shear;
  ASSERT_TRUE(shear.simulation->solve());
  SolutionFunction flow(*shear.simulation);
  shear.simulation.reset();
  flow.set_time(0.5);
  // Enough points for the tree to take over, and not as many on each rank.
  for (unsigned int i = 0; i < 100 + mpi::rank(MPI_COMM_WORLD); ++i)
    {
      const dealii::Point<3> point(i % 7 / 6., i % 11 / 10., i % 13 / 12.);
      EXPECT_NEAR(flow.value(point, 0), 3 * (1 + point[1]), solver_error);
      EXPECT_NEAR((flow.gradient(point, 3) - dealii::Point<3>(-5, 0, 0)).norm(), 0,
                  10 * solver_error);
    }
  EXPECT_NEAR(flow.value({0.4, 1.001, 0.6}, 0), 6, 0.01);
  expect_input_error([&] { flow.value({0.5, 1.5, 0.5}); }, {"1.5", "outside"});
}

TEST(Library, AnExactFirstGuessNeedsNoStep)
{
  ShearCase from_rest;
  ASSERT_TRUE(from_rest.simulation->solve());
  EXPECT_GT(from_rest.simulation->solution().convergence.newton_steps, 1U);

  ShearCase guessed;
  const auto guess = formula(shear_flow, 42);
  guessed.simulation->start_from(*guess);
  EXPECT_EQ(guess->get_time(), 42);
  ASSERT_TRUE(guessed.simulation->solve());
  EXPECT_EQ(guessed.simulation->solution().convergence.newton_steps, 0U);
}

TEST(Library, TimeSteppingTakesFunctionsToo)
{
  ShearCase shear({"Solver/Method=time stepping", "Time/Steps per cycle=50",
                   "Time/Cycles=2", "Solver/Tolerance=1e-4"});
  shear.simulation->solve();
  const DistributedSolution solution(*shear.simulation);
  EXPECT_LT(l2_distance(solution, solution.at_time(0.3), *formula(shear_flow, 0.3)),
            0.02);
}

TEST(Library, ADistributedTriangulationGivesTheSerialMesh)
{
  dealii::Triangulation<3> whole;
  make_cube(whole, 3);
  const Mesh serial = mesh_from_triangulation(whole);
  const Mesh gathered = mesh_from_triangulation(*distribute(whole));
  if (!mpi::is_root(MPI_COMM_WORLD))
    {
      EXPECT_TRUE(gathered.cells.empty());
      return;
    }
  ASSERT_EQ(gathered.vertices.size(), 64U);
  ASSERT_EQ(gathered.cells.size(), serial.cells.size());
  for (std::size_t c = 0; c < serial.cells.size(); ++c)
    for (unsigned int i = 0; i < 4; ++i)
      EXPECT_EQ(gathered.vertices[gathered.cells[c][i]].entries,
                serial.vertices[serial.cells[c][i]].entries);
  ASSERT_EQ(gathered.faces.size(), 2U);
  EXPECT_NEAR(gathered.area(gathered.faces[0]), 5, 1e-12);
  EXPECT_NEAR(gathered.area(gathered.faces[1]), 1, 1e-12);
}

TEST(Library, UnfitFunctionsAndCellsAreRefused)
{
  expect_input_error([] { add_body_force("flat", formula("0; 0")); }, {"flat", "2 comp"});
  expect_input_error([] { add_body_force("none", nullptr); }, {"none", "null"});
  expect_input_error([] { add_boundary_velocity("wall", formula("0; 0; 0")); },
                     {"wall", "Rename"});
  add_body_force("singular", formula("1 / (x + y + z - 3); 0; 0"));
  ShearCase shear({"Sources/a/Type=singular"});
  expect_input_error([&] { shear.simulation->solve(); }, {"singular", "inf", "1, 1, 1"});

  dealii::Triangulation<3> bricks;
  dealii::GridGenerator::subdivided_hyper_cube(bricks, 3);
  expect_input_error([&] { mesh_from_triangulation(bricks); }, {"no tetrahedra"});
  expect_input_error([&] { mesh_from_triangulation(*distribute(bricks)); },
                     {"no tetrahedra"});
}
