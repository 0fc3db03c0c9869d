#pragma once

#include "equations/discretization.h"
#include "solvers/linear/factors/block_cholesky.h"

#include <optional>

namespace hb_ns::multigrid
{
  /**
   * Finds the velocity with which the walls answer a load, with a mass in the place of
   * the fluid. A membrane bends so much more easily than it stretches that no smoother
   * helps, but a surface is cheap to factor. The first rank does that.
   *
   * One real matrix A = K + sigma c + sigma^2 m serves all harmonics. It is wrong only
   * for the few modes in which a vessel swings within their frequencies, and each of
   * these is corrected on its own.
   */
  class MembraneSolver
  {
  public:
    /// How fast the velocity changes, and the rate that the fluid's mass is multiplied
    /// by.
    struct Rates
    {
      Complex wall;
      Complex fluid;
    };

    explicit MembraneSolver(const Discretization &space);

    /// Also finds the modes up to `highest_frequency`, unless that is zero.
    void
    factor(double sigma, double highest_frequency);

    /// In place, by owned node and then by the harmonics that have these rates.
    template <typename Node>
    void
    solve(std::vector<Node> &x, const std::vector<Rates> &rates) const;

    /// By owned node.
    std::vector<Matrix3<double>> fluid_masses;

  private:
    /// A shape x with x . A x = 1, and the parts of that.
    struct Mode
    {
      double stiffness;
      double damping;
      double wall_mass;
      double fluid_mass;
    };

    struct Inertia
    {
      double damping;
      double wall_mass;
      Matrix3<double> fluid_mass;
    };

    void
    find_modes(double sigma, double highest_frequency);

    template <typename Node>
    void
    solve_whole(std::vector<Node> &x, const std::vector<Rates> &rates) const;

    const Discretization &space;
    /// The rest is on the first rank, in the order of elimination.
    Graph pattern;
    std::vector<Matrix3<double>> stiffness;
    std::vector<Inertia> inertias;
    /// The places there of all ranks' nodes, rank after rank, and how many each has.
    std::vector<unsigned int> order;
    std::vector<int> counts;
    std::vector<int> starts{0};

    std::optional<BlockCholesky> factors;
    std::vector<Mode> modes;
    /// By node and mode.
    std::vector<RealNode> shapes;
  };
} // namespace hb_ns::multigrid
