#pragma once

#include "base/parallel/halo.h"
#include "factorization.h"

namespace hb_ns::multigrid
{
  /// Incomplete factors grow without bound in a fast jet, unless the velocities' diagonal
  /// is a little too heavy.
  inline constexpr float diagonal_excess = 1.1F;

  /// The ghosts' rows of a level's matrix, as far as this rank knows their columns.
  class GhostRows
  {
  public:
    GhostRows(const Graph &owned_rows, const Halo &halo);

    /// Their couplings in the owners' `matrix`.
    template <typename Entry>
    std::vector<Entry>
    fetch(const LevelMatrix<Entry> &matrix) const
    {
      std::vector<Entry> couplings(pattern.neighbours.size());
      coupling_halo.fetch(matrix.couplings.data(), couplings.data());
      return couplings;
    }

    /// By ghost. A row is in its owner's order, not sorted.
    Graph pattern;

  private:
    /// Its nodes are the couplings.
    Halo coupling_halo;
  };

  /**
   * Block ILU(0) on a rank's own nodes and its ghosts (restricted additive Schwarz).
   * Without this overlap, the iterations would grow with the number of ranks.
   */
  template <typename Node>
  class Smoother
  {
  public:
    Smoother(const Graph &pattern, const Halo &halo, const std::vector<Band> &bands);

    template <typename Entry>
    void
    factor(const LevelMatrix<Entry> &matrix);

    /// Solves in place. `x` has room for the ghosts, which are left without meaning.
    void
    solve(Node *x) const;

    /// What solve() reads of the factors.
    std::size_t
    n_bytes() const
    {
      return factors.n_bytes();
    }

  private:
    const Halo &halo;
    std::vector<Band> bands;
    GhostRows ghost_rows;
    Factorization<Node, HalfBlock<Node>> factors;
  };
} // namespace hb_ns::multigrid
