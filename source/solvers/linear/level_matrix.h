#pragma once

#include "coupling.h"
#include "equations/discretization.h"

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
    /// On the finest level: the part of `pattern` in the rows and columns of moving
    /// walls, and its places there.
    Graph wall_pattern = {};
    std::vector<unsigned int> wall_places = {};
  };

  /// That of the mesh itself.
  LevelPattern
  finest_pattern(const Discretization &space);

  /// A matrix of Coupling or StepCoupling on one level. Prescribed velocities have zero
  /// rows and columns.
  template <typename Entry>
  struct LevelMatrix : LevelPattern
  {
    std::vector<Entry> couplings;
    /// What elastic walls add to the pressure's diagonal, by owned or ghost node and
    /// harmonic; or empty.
    std::vector<std::complex<float>> admittances = {};
    /// What is zero in `couplings` only because the velocities of moving walls are left
    /// out.
    std::vector<Entry> wall_couplings = {};

    /// Calls `remove`, which clears those rows and columns, and keeps the
    /// `wall_couplings`.
    template <typename Remove>
    void
    keep_wall_couplings(const Remove &remove)
    {
      wall_couplings.resize(wall_places.size());
      for (std::size_t i = 0; i < wall_places.size(); ++i)
        wall_couplings[i] = couplings[wall_places[i]];
      remove();
      for (std::size_t i = 0; i < wall_places.size(); ++i)
        wall_couplings[i] -= couplings[wall_places[i]];
    }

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

    /// The same in place, with the `wall_couplings`.
    template <typename Node>
    void
    subtract_wall_product(float frequency,
                          unsigned int n_harmonics,
                          const Node *x,
                          Node *rows) const;
  };
} // namespace hb_ns::multigrid
