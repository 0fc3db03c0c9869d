#pragma once

#include "case_parameters.h"
#include "results/results.h"
#include "solvers/method_choice.h"

namespace hb_ns
{
  /// A mesh and its distribution, which cases with the same Mesh subsection can share.
  struct Geometry
  {
    /// Empty except on the first rank.
    Mesh mesh;
    std::optional<DistributedMesh> distributed;
    /// From reading the mesh; they concern every case on it.
    std::vector<std::string> warnings;
  };

  /// One run, from parameters to results. Every function is collective.
  class Case
  {
  public:
    /// Reads and checks all input, and prints what it understood. `log` must outlive the
    /// case.
    Case(Section parameters,
         MPI_Comm communicator,
         Log &log,
         std::shared_ptr<Geometry> geometry = nullptr);

    /// Starts from the newest state in an output folder, on any mesh of this vessel.
    void
    restart_from(const std::string &folder);

    /// Starts from a flow at the owned vertices.
    void
    start_from(SavedState state);

    /// The same with the flow of a slightly different case, which is always improved on.
    void
    start_from_neighbour(SavedState state);

    /// For cases that share their machines: each rank may take so many MB.
    void
    limit_memory(double per_rank);

    /// Finds the faults that show only on the distributed mesh or at the time points.
    void
    validate();

    /// The fields of the result are those at the owned vertices.
    const Solution &
    solve();

    /// For the solves that follow.
    void
    add_scalar(CarriedScalar scalar);

    /// Solves and writes only the transport, on the flow in an output folder. Returns
    /// whether it converged.
    bool
    transport_on(const std::string &folder);

    /// Whether the solve converged, or ran the fixed number of cycles that was asked for.
    bool
    has_succeeded() const;

    /// Writes the output folder. The scalar results are returned on the first rank.
    Scalars
    write_results(const Addendum &addendum = {});

    const std::shared_ptr<Geometry> &
    geometry() const
    {
      return shared_geometry;
    }

    const CaseParameters &
    settings() const
    {
      return *values;
    }

    /// Of the solution, or before that those which the data need.
    unsigned int
    time_points() const
    {
      return solution.n_time_points > 0 ? solution.n_time_points : outlook.n_points;
    }

    /// With every default; complete on the first rank.
    const Section &
    declared_parameters() const
    {
      return parameters;
    }

    /// On the first rank.
    const BoundaryConditions &
    boundary_conditions() const
    {
      return *conditions;
    }

    /// On the first rank.
    const std::string &
    directory() const
    {
      return results->directory();
    }

    /// After write_results(), on the first rank.
    const ScalarUnits &
    scalar_units() const
    {
      return results->scalar_units();
    }

    const DistributedMesh &
    distributed_mesh();

    /// The equations on the distributed mesh.
    FlowModel
    flow_model();

  private:
    void
    read_on_root(bool has_mesh);

    /// The N that was asked for, or the first one that `auto` tries.
    unsigned int
    first_time_points() const;

    MemoryBudget
    memory_budget() const;

    /// Prints the estimate for what runs first, and throws an InputError if that much is
    /// not free.
    Attempt
    check_memory(const MemoryBudget &memory);

    /// Changes with all that a march depends on. On the first rank.
    std::string
    march_input();

    void
    save_progress(SavedState state);

    void
    print_verdict();

    /// On the solution's flow. Returns whether that converged.
    bool
    carry_scalars(const FlowModel &model);

    MPI_Comm communicator;
    Log &log;
    Timer timer;
    Section parameters;
    std::optional<CaseParameters> values;
    std::shared_ptr<Geometry> shared_geometry;
    /// On the first rank.
    std::optional<BoundaryConditions> conditions;
    std::optional<Results> results;

    Outlook outlook;
    std::optional<double> memory_limit;
    SavedState guess;
    Solution solution;
    double data_truncation = 0;
  };
} // namespace hb_ns
