#include <hb_ns/base/exceptions.h>
#include <hb_ns/mesh/check.h>
#include <hb_ns/results/sampling.h>
#include <hb_ns/study/case.h>
#include <hb_ns/study/simulation.h>

#include <fmt/core.h>

namespace hb_ns
{
  struct Simulation::Implementation
  {
    explicit Implementation(MPI_Comm communicator)
      : communicator(communicator)
      , log(mpi::is_root(communicator))
    {
    }

    const Solution &
    solved() const
    {
      if (solution == nullptr)
        throw InputError("The Simulation has no solution yet. Call solve() first.");
      return *solution;
    }

    std::array<double, 4>
    values_at(const Point &point, const double time) const
    {
      std::array<double, 4> values{};
      mpi::on_root(communicator, [&] {
        const Mesh &mesh = run->geometry()->mesh;
        const std::optional<MeshPoint> place = locate(point, mesh, mesh.cells);
        if (!place)
          throw InputError(fmt::format("{}: the point {}, {}, {} lies outside. Give one "
                                       "in the fluid, in the case's units.",
                                       mesh.source, point[0], point[1], point[2]));
        for (unsigned int component = 0; component < 4; ++component)
          values[component] = place->of(solved().flow, component).value(time);
      });
      mpi::broadcast(communicator, values);
      return values;
    }

    MPI_Comm communicator;
    Log log;
    std::optional<Case> run;
    const Solution *solution = nullptr;
  };

  Simulation::Simulation(const Section &parameters, MPI_Comm communicator)
    : implementation(std::make_unique<Implementation>(communicator))
  {
    implementation->run.emplace(parameters, communicator, implementation->log);
  }

  Simulation::Simulation(const Section &parameters, Mesh mesh, MPI_Comm communicator)
    : implementation(std::make_unique<Implementation>(communicator))
  {
    const auto geometry = std::make_shared<Geometry>();
    mpi::on_root(communicator, [&] {
      const Section section = Section(parameters).subsection("Mesh");
      for (const char *const entry : {"File", "Shape", "Length unit", "Scale"})
        if (section.has(entry))
          section.reject(entry, "The program gives its own mesh. Take this entry out.");
      if (mesh.source.empty())
        mesh.source = "the program's mesh";
      geometry->mesh = check_mesh(std::move(mesh), implementation->log);
    });
    implementation->run.emplace(parameters, communicator, implementation->log, geometry);
  }

  Simulation::~Simulation() = default;

  bool
  Simulation::solve()
  {
    implementation->solution = &implementation->run->solve();
    return solution().convergence.converged;
  }

  Point
  Simulation::velocity(const Point &point, const double time) const
  {
    const auto [u, v, w, p] = implementation->values_at(point, time);
    return {{u, v, w}};
  }

  double
  Simulation::pressure(const Point &point, const double time) const
  {
    return implementation->values_at(point, time)[pressure_component];
  }

  std::map<std::string, double>
  Simulation::write_results()
  {
    implementation->solved();
    return implementation->run->write_results();
  }

  const Mesh &
  Simulation::mesh() const
  {
    return implementation->run->geometry()->mesh;
  }

  const Solution &
  Simulation::solution() const
  {
    return implementation->solved();
  }
} // namespace hb_ns
