#pragma once

#include <hb_ns/equations/problem.h>
#include <hb_ns/solvers/linear/coupling.h>

namespace hb_ns::multigrid
{
  /// A node on an outlet with its integral of N_A n; the fourth lane is zero.
  struct OutletNode
  {
    RealNode normal;
    unsigned int node;
    unsigned int outlet;
  };

  /// Which nodes of a level couple to each other, and to the outlets.
  struct LevelPattern
  {
    Graph pattern;
    std::vector<OutletNode> outlet_nodes;
  };

  /// That of the mesh itself.
  LevelPattern
  finest_pattern(const Problem &problem);

  /// A matrix of Coupling or StepCoupling on one level. Prescribed velocities have zero
  /// rows and columns.
  template <typename Entry>
  struct LevelMatrix : LevelPattern
  {
    std::vector<Entry> couplings;

    /**
     * Writes right_side - A x for each harmonic, at k times `frequency`. Vectors hold
     * `n_harmonics` values for each node, and x has its ghosts.
     */
    template <typename Node>
    void
    residual(float frequency,
             unsigned int n_harmonics,
             const Node *right_side,
             const Node *x,
             Node *result) const;
  };
} // namespace hb_ns::multigrid
