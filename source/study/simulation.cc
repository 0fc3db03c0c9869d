#include "base/parallel/failure.h"
#include "function_values.h"
#include "mesh/check/check.h"
#include "results/spread_solution.h"
#include "simulation_state.h"

#include <hb_ns/base/exceptions.h>

namespace hb_ns
{
  Simulation::Implementation::Implementation(MPI_Comm host_communicator)
    : communicator(std::make_shared<OwnCommunicator>(host_communicator))
    , log(mpi::is_root(host_communicator))
  {
  }

  void
  Simulation::Implementation::guarded(const std::function<void()> &work) const
  {
    const SingleThread single_thread;
    mpi::together(*communicator, work);
  }

  void
  Simulation::Implementation::open(const Section &parameters,
                                   const std::shared_ptr<Geometry> &geometry)
  {
    guarded([&] { run.emplace(parameters, *communicator, log, geometry); });
    locator.emplace(run->run.geometry->mesh);
  }

  const Solution &
  Simulation::Implementation::solved() const
  {
    if (solution == nullptr)
      throw InputError("The Simulation has no solution yet. Call solve() first.");
    return *solution;
  }

  std::array<double, 4>
  Simulation::Implementation::values_at(const Point &point, const double time) const
  {
    std::array<double, 4> values{};
    mpi::on_root(*communicator,
                 [&] { values = flow_at(solved().flow, locator->require(point), time); });
    mpi::broadcast(*communicator, values);
    return values;
  }

  Simulation::Simulation(const Section &parameters, MPI_Comm communicator)
    : implementation(std::make_unique<Implementation>(communicator))
  {
    implementation->open(parameters, nullptr);
  }

  Simulation::Simulation(const Section &parameters, Mesh mesh, MPI_Comm communicator)
    : implementation(std::make_unique<Implementation>(communicator))
  {
    const auto geometry = std::make_shared<Geometry>();
    mpi::on_root(*implementation->communicator, [&] {
      const Section section = Section(parameters).subsection("Mesh");
      for (const char *const entry : {"File", "Shape", "Length unit", "Scale"})
        if (section.has(entry))
          section.reject(entry, "The program gives its own mesh. Take this entry out.");
      if (mesh.source.empty())
        mesh.source = "the program's mesh";
      geometry->mesh = check_mesh(std::move(mesh), implementation->log);
    });
    implementation->open(parameters, geometry);
  }

  Simulation::~Simulation() = default;

  void
  Simulation::start_from(dealii::Function<3, double> &guess)
  {
    Case &run = *implementation->run;
    implementation->guarded([&] {
      PeriodicField flow;
      mpi::on_root(*implementation->communicator, [&] {
        flow = FunctionValues(guess, "The first guess")
                 .sample(mesh().vertices,
                         TimeGrid(run.run.conditions->period(), run.time_points()));
      });
      run.start_from({run.run.distributed_mesh().scatter(flow)});
    });
  }

  void
  Simulation::add_scalar(CarriedScalar scalar)
  {
    implementation->run->add_scalar(std::move(scalar));
  }

  bool
  Simulation::solve()
  {
    // A solve that fails may leave the former solution in pieces.
    implementation->solution = nullptr;
    implementation->guarded([&] {
      // solution() may be called on one rank alone, so it cannot gather.
      Case &run = *implementation->run;
      const Solution &owned = run.solve();
      // The solve may have refined the mesh.
      implementation->locator.emplace(run.run.geometry->mesh);
      implementation->gathered = whole_solution(owned, run.run.distributed_mesh());
      implementation->solution = &implementation->gathered;
    });
    return implementation->run->has_converged();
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
    Scalars scalars;
    implementation->guarded([&] { scalars = implementation->run->write_results(); });
    return scalars;
  }

  const Mesh &
  Simulation::mesh() const
  {
    return implementation->run->run.geometry->mesh;
  }

  const Solution &
  Simulation::solution() const
  {
    return implementation->solved();
  }
} // namespace hb_ns
