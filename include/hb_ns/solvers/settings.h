#pragma once

#include <hb_ns/base/parameters.h>

#include <optional>

namespace hb_ns
{
  enum class Method
  {
    multigrid,
    jacobi,
    time_stepping
  };

  struct SolverSettings
  {
    /// Declares and reads the Solver and Time subsections.
    SolverSettings(Section &solver, Section &time, const Units &units);

    static Entries
    solver_entries();

    static Entries
    time_entries();

    /// The residual to aim at from a guess with this one.
    double
    goal_from(double guess_residual) const;

    Method method;
    std::string method_name;
    double tolerance;
    unsigned int maximum_steps;
    /// Empty leaves it to the method.
    std::optional<double> cfl_number;
    double checkpoint_interval;
    /// Whether there is room for the stronger linear solver that a hard case wants.
    bool has_spare_memory = true;
    /// Whether the guess solves a neighbouring case.
    bool starts_from_neighbour = false;

    std::optional<double> period;
    /// Empty for `auto`.
    std::optional<unsigned int> n_time_points;
    double target_error;
    /// Empty for `auto`.
    std::optional<unsigned int> n_cycles;
    unsigned int steps_per_cycle;
    double periodicity_tolerance;
  };
} // namespace hb_ns
