#pragma once

#include "solvers/linear/flexible_gmres.h"
#include "solvers/linear/multigrid.h"

namespace hb_ns::marching
{
  using StepMatrix = multigrid::LevelMatrix<multigrid::StepCoupling>;

  /// Solves the linear system of a time step, outlets included.
  class StepSolver
  {
  public:
    struct Outcome
    {
      /// What is left of the right side's norm.
      double reduction = 1;
      unsigned int n_solves = 0;
      unsigned int n_iterations = 0;
    };

    /// `galerkin` is that of Multigrid.
    StepSolver(const Discretization &space, StepMatrix galerkin, Timer &timer);

    StepMatrix &
    matrix()
    {
      return levels.matrix();
    }

    /// The next solve makes new factors.
    void
    forget_factors();

    /// Takes weighted rows, and the rate of the StepSize.
    Outcome
    solve(const std::vector<double> &rows,
          double rate,
          double reduction,
          unsigned int most_solves,
          std::vector<double> &solution);

  private:
    using Vector = FlexibleGmres::Vector;
    using Node = multigrid::RealNode;

    void
    multiply(Vector &rows, const Vector &unknowns);

    /// The fluid's couplings with the moving walls, for the unknowns that multiply() has
    /// left in `with_ghosts`.
    void
    add_wall_product(Vector &rows);

    void
    precondition(Vector &unknowns, const Vector &rows);

    void
    subtract_product(const Vector &unknowns, std::vector<double> &rows);

    /// solve() with the factors as they are.
    Outcome
    iterate(std::vector<double> rows,
            double reduction,
            unsigned int most_solves,
            unsigned int basis_length,
            std::vector<double> &solution);

    /// Counts what the factors' age has cost.
    void
    judge_factors(const Outcome &outcome);

    const Discretization &space;
    Timer &timer;
    multigrid::Multigrid<Node, multigrid::StepCoupling> levels;
    FlexibleGmres gmres;
    /// By owned vertex.
    std::vector<Node> weights;
    std::vector<Node> with_ghosts;

    Vector part;
    Vector product;

    /// Factors are kept until the iterations that they waste cost as much as new ones.
    double wasted_iterations;
    double best_rate = 0;
  };
} // namespace hb_ns::marching
