// hb_ns among deal.II's own tools: a flow given by Function objects, its error, an error
// indicator and graphical output. README.md beside this file has the introduction.

// @sect3{Include files}
#include <hb_ns/mesh/from_triangulation.h>
#include <hb_ns/study/distributed_solution.h>
#include <hb_ns/study/functions.h>
#include <hb_ns/study/solution_function.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>

namespace
{
  // Both libraries have a Point, so only one namespace is opened.
  using namespace dealii;

  constexpr double viscosity = 0.1;
  constexpr double omega = 2 * numbers::PI;

  // @sect3{The exact flow and its force}
  // u = cos(omega t) (sin 2y, sin 2z, sin 2x), with a constant pressure as the fourth
  // component. hb_ns sets the time before it asks for a value.
  class ExactFlow : public Function<3>
  {
  public:
    explicit ExactFlow(const double time = 0)
      : Function(4, time)
    {
    }

    double
    value(const Point<3> &x, const unsigned int i) const override
    {
      return i < 3 ? std::cos(omega * get_time()) * std::sin(2 * x[(i + 1) % 3]) : 0;
    }
  };

  // What that flow leaves of the momentum equation, at density 1.
  class Force : public Function<3>
  {
  public:
    Force()
      : Function(3)
    {
    }

    double
    value(const Point<3> &x, const unsigned int i) const override
    {
      const double g = std::cos(omega * get_time());
      const double rate = -omega * std::sin(omega * get_time());
      const double next = 2 * x[(i + 1) % 3];
      const double last = 2 * x[(i + 2) % 3];
      return (rate + 4 * viscosity * g) * std::sin(next) +
             2 * g * g * std::cos(next) * std::sin(last);
    }
  };

  // @sect3{The case}
  // The two types are the names that main() gives our functions.
  const char *const parameters = R"(
    subsection Fluid
      set Density   = 1
      set Viscosity = 0.1
    end
    subsection Time
      set Period      = 1
      set Time points = 7
    end
    subsection Boundaries
      subsection sides
        set Type = exact velocity
      end
    end
    subsection Sources
      subsection remainder
        set Type = exact force
      end
    end
    subsection Solver
      set Tolerance = 1e-6
    end)";

  // @sect3{The mesh}
  // The unit cube, of which each rank keeps only its own part.
  void
  make_cube(parallel::fullydistributed::Triangulation<3> &cube, const unsigned int n)
  {
    Triangulation<3> whole;
    GridGenerator::subdivided_hyper_cube_with_simplices(whole, n);
    GridTools::partition_triangulation(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                                       whole);
    cube.create_triangulation(
      TriangulationDescription::Utilities::create_description_from_triangulation(
        whole, MPI_COMM_WORLD));
  }

  // @sect3{Error, indicator and output}
  // Nothing here is special to hb_ns: it is a mapping, a DoFHandler and a vector.
  struct Errors
  {
    double exact;
    double indicated;
  };

  Errors
  examine(const hb_ns::DistributedSolution &solution, const unsigned int cycle)
  {
    const double time = 0.1;
    const auto &mapping = solution.mapping();
    const auto &dof_handler = solution.dof_handler();
    const auto flow = solution.at_time(time);

    Vector<float> errors(solution.triangulation().n_active_cells());
    const ComponentSelectFunction<3> velocity({0, 3}, 4);
    VectorTools::integrate_difference(mapping, dof_handler, flow, ExactFlow(time), errors,
                                      QGaussSimplex<3>(3), VectorTools::L2_norm,
                                      &velocity);

    Vector<float> indicator(errors.size());
    KellyErrorEstimator<3>::estimate(
      mapping, dof_handler, QGaussSimplex<2>(2), {}, flow, indicator,
      dof_handler.get_fe().component_mask(FEValuesExtractors::Vector(0)));

    using namespace DataComponentInterpretation;
    DataOut<3> data_out;
    data_out.add_data_vector(dof_handler, flow,
                             {"velocity", "velocity", "velocity", "pressure"},
                             {component_is_part_of_vector, component_is_part_of_vector,
                              component_is_part_of_vector, component_is_scalar});
    data_out.add_data_vector(errors, "error");
    data_out.add_data_vector(indicator, "indicator");
    data_out.build_patches(mapping);
    data_out.write_vtu_with_pvtu_record("./", "flow", cycle, MPI_COMM_WORLD, 1);

    const auto total = [&](const Vector<float> &by_cell) {
      return VectorTools::compute_global_error(solution.triangulation(), by_cell,
                                               VectorTools::L2_norm);
    };
    return {total(errors), total(indicator)};
  }
} // namespace

// @sect3{The main function}
// Two meshes, of which the second starts from the flow on the first.
int
main(int argc, char **argv)
try
  {
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    hb_ns::add_boundary_velocity("exact velocity", std::make_shared<ExactFlow>());
    hb_ns::add_body_force("exact force", std::make_shared<Force>());

    std::vector<Errors> errors;
    std::unique_ptr<Function<3>> coarser_flow;
    for (const unsigned int n : {6, 12})
      {
        parallel::fullydistributed::Triangulation<3> cube(MPI_COMM_WORLD);
        make_cube(cube, n);
        hb_ns::Simulation simulation(
          hb_ns::parse_parameters(parameters, "cube.prm"),
          hb_ns::mesh_from_triangulation(cube, {{0, "sides"}}));
        if (coarser_flow)
          simulation.start_from(*coarser_flow);
        if (!simulation.solve())
          return 1;
        errors.push_back(examine(hb_ns::DistributedSolution(simulation), errors.size()));
        coarser_flow = std::make_unique<hb_ns::SolutionFunction>(simulation);
      }

    // Linear elements give order 2 in the velocity, and 1 in the gradient that the
    // indicator measures.
    const double order = std::log2(errors[0].exact / errors[1].exact);
    const double indicator_order = std::log2(errors[0].indicated / errors[1].indicated);
    ConditionalOStream(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      << "L2 error:  " << errors[0].exact << ", " << errors[1].exact << ", order "
      << order << "\nIndicator: " << errors[0].indicated << ", " << errors[1].indicated
      << ", order " << indicator_order << '\n';
    return std::abs(order - 2) < 0.2 && std::abs(indicator_order - 1) < 0.2 ? 0 : 1;
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 2;
  }
