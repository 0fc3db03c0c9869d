// A program on top of hb_ns: an oscillating force pumps fluid through a square duct.
// README.md beside this file has the introduction and the results.

// @sect3{Include files}
// One header for each kind of plugin, and two for the case itself.
#include <hb_ns/boundary/outlet_model.h>
#include <hb_ns/equations/momentum_source.h>
#include <hb_ns/mesh/from_triangulation.h>
#include <hb_ns/results/result.h>
#include <hb_ns/study/simulation.h>

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <iostream>

namespace
{
  using namespace hb_ns;

  // @sect3{An outlet model}
  // A resistance and an inertance in series: P = (R + s L) Q. Each plugin declares its
  // entries and reads them in its constructor. The law is all that any method needs.
  class InertialOutlet : public Circuit
  {
  public:
    static Entries
    entries()
    {
      return {{"Resistance", "", "R."}, {"Inertance", "", "L."}};
    }

    explicit InertialOutlet(ConditionInput &input)
      : Circuit(input)
    {
      const Dimension inertance{1, -4, 0};
      set_law({1}, {input.resistance("Resistance"),
                    input.section().quantity("Inertance", inertance, input.units())});
    }
  };

  // @sect3{A momentum source}
  // A force per volume along x, the same everywhere.
  class Pump : public MomentumSource
  {
  public:
    static Entries
    entries()
    {
      return {{"Amplitude", "", "The largest force per volume."}};
    }

    Pump(const Section &section, const Units &units)
      : amplitude(section.quantity("Amplitude", dimensions::force_density, units))
    {
    }

    Point
    force(const Point & /*point*/, const double time, const double period) const override
    {
      return {{{amplitude * std::cos(2 * pi * time / period), 0, 0}}};
    }

  private:
    double amplitude;
  };

  // @sect3{A result}
  // The volume that passes each outlet one way in a period. It joins summary.json, the
  // report and sweeps.
  class StrokeVolume : public Result
  {
  public:
    static Entries
    entries()
    {
      return {};
    }

    explicit StrokeVolume(const ResultInput &input)
      : input(input)
    {
    }

    void
    evaluate(ResultOutput &output) const override
    {
      const double period = output.solution().flow.period;
      for (unsigned int face = 0; face < input.roles.size(); ++face)
        if (input.roles[face] == FaceRole::outlet)
          output.add_scalar({"faces", input.mesh.faces[face].name, "stroke_volume"},
                            output.flow(face).magnitude() * period / 2, "mL");
    }

  private:
    const ResultInput &input;
  };

  // @sect3{The mesh}
  // A deal.II triangulation of the duct [0, 2] x [-1/2, 1/2]^2, with boundary ids 1 and 2
  // at its ends.
  Mesh
  make_duct()
  {
    dealii::Triangulation<3> triangulation;
    dealii::GridGenerator::subdivided_hyper_rectangle_with_simplices(
      triangulation, {12, 12, 12}, {0, -0.5, -0.5}, {2, 0.5, 0.5});
    for (const auto &face : triangulation.active_face_iterators())
      if (const double x = face->center()[0]; face->at_boundary())
        face->set_boundary_id(x < 1e-9 ? 1 : x > 2 - 1e-9 ? 2 : 0);
    return mesh_from_triangulation(triangulation,
                                   {{0, "wall"}, {1, "reservoir"}, {2, "load"}});
  }

  // @sect3{The case}
  // The text of a parameter file, in which our plugins stand like the built-in ones.
  const char *const parameters = R"(
    subsection Fluid
      set Density   = 1
      set Viscosity = 1
    end
    subsection Time
      set Period      = 1
      set Time points = 5
    end
    subsection Boundaries
      subsection wall
        set Type = wall
      end
      subsection reservoir
        set Type     = pressure
        set Pressure = 0
      end
      subsection load
        set Type       = inertial
        set Resistance = 100
        set Inertance  = 20
      end
    end
    subsection Sources
      subsection pump
        set Type      = pump
        set Amplitude = 10
      end
    end)";

  // @sect3{The exact solution}
  // A double sine series gives the flow of a duct of unit side under a unit force, at
  // density and viscosity 1. The duct's impedance is then in series with the outlet's.
  double
  exact_stroke_volume()
  {
    const Complex s(0, 2 * pi);
    Complex flow_per_force = 0;
    for (int m = 1; m < 100; m += 2)
      for (int n = 1; n < 100; n += 2)
        flow_per_force +=
          64 / std::pow(pi * pi * m * n, 2) / (s + pi * pi * (m * m + n * n));
    const double length = 2;
    return std::abs(10 * length / (length / flow_per_force + 100. + 20. * s)) / pi;
  }
} // namespace

// @sect3{The main function}
// Plugins are registered before the case is read. Under mpirun, all ranks do the same.
int
main(int argc, char **argv)
try
  {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    Conditions::add<InertialOutlet>("inertial", "P = (R + s L) Q.");
    MomentumSources::add<Pump>("pump", "An oscillating force along x.");
    ResultPlugins::add<StrokeVolume>("stroke volume", "The volume moved in a period.");

    Simulation simulation(parse_parameters(parameters, "pumped_duct.prm"), make_duct());
    const bool converged = simulation.solve();
    const Point velocity = simulation.velocity({{{1, 0, 0}}}, 0.1);
    const auto results = simulation.write_results();
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
      return 0;

    const double stroke_volume = results.at("faces.load.stroke_volume");
    std::cout << "Velocity at the centre at t = 0.1: " << velocity[0] << " cm/s\n"
              << "Stroke volume: " << stroke_volume
              << " mL, exact: " << exact_stroke_volume() << " mL\n";
    return converged && std::abs(stroke_volume / exact_stroke_volume() - 1) < 0.02 ? 0
                                                                                   : 1;
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 2;
  }
