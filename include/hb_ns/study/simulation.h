#pragma once

#include <hb_ns/base/parameters.h>
#include <hb_ns/mesh/mesh.h>
#include <hb_ns/solvers/solution.h>
#include <hb_ns/transport/scalar.h>

#include <mpi.h>

#include <map>
#include <memory>

namespace dealii
{
  template <int dim, typename RangeNumberType>
  class Function;
}

namespace hb_ns
{
  /**
   * One case, for a program of your own. MPI must be initialised, and all ranks call each
   * function together. A fault in the input is an InputError on every rank, and what a
   * plugin throws reaches every rank too. It talks on a duplicate of the communicator,
   * and leaves signal handlers and thread limits as they are.
   *
   * DistributedSolution and SolutionFunction give its result to deal.II's tools.
   */
  class Simulation
  {
  public:
    /// Reads and checks the case, as from read_parameter_file() or parse_parameters().
    explicit Simulation(const Section &parameters,
                        MPI_Comm communicator = MPI_COMM_WORLD);

    /**
     * The same on the first rank's `mesh`, in the case's units, in place of a file or
     * shape. It needs only vertices, cells, and faces with names and triangles.
     */
    Simulation(const Section &parameters,
               Mesh mesh,
               MPI_Comm communicator = MPI_COMM_WORLD);

    ~Simulation();

    /**
     * Takes the next solve's first guess from a function with the velocity's three
     * components, and perhaps the pressure as a fourth. The first rank evaluates it at
     * all vertices, over one period.
     */
    void
    start_from(dealii::Function<3, double> &guess);

    /// The next solve also finds this scalar, for solution().scalars and the results.
    void
    add_scalar(CarriedScalar scalar);

    /// Returns whether the run converged.
    bool
    solve();

    Point
    velocity(const Point &point, double time) const;

    double
    pressure(const Point &point, double time) const;

    /// Writes the output folder. On the first rank it returns the scalar results, under
    /// names such as "faces.inlet.mean_flow".
    std::map<std::string, double>
    write_results();

    /// Empty except on the first rank.
    const Mesh &
    mesh() const;

    /// Its fields are empty except on the first rank.
    const Solution &
    solution() const;

  private:
    friend class DistributedSolution;
    friend class SolutionFunction;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hb_ns
