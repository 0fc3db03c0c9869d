#pragma once

#include "base/parallel/teams.h"
#include "equations/discretization.h"
#include "solvers/linear/factors/direct_solver.h"
#include "solvers/linear/factors/factorization.h"

#include <optional>

namespace hb_ns::multigrid
{
  /**
   * Solves the coarsest level directly, together with the outlets' pressures, which no
   * finer level changes. Teams of ranks share out the bands, and only their leaders
   * gather the matrix and the vectors.
   */
  template <typename Node>
  class CoarseSolver
  {
  public:
    CoarseSolver(const Discretization &space,
                 const LevelPattern &local,
                 const Halo &halo,
                 const std::vector<Band> &bands);

    /// Takes the couplings and admittances of this rank's LevelMatrix.
    void
    factor(const std::vector<Coupling> &local,
           const std::vector<std::complex<float>> &admittances);

    /**
     * Replaces the right side of the owned nodes by the solution. `outlets` holds the
     * right side of P - Z Q by outlet and harmonic, which the ranks' values add up to,
     * and on return P. Both stand in the pressure's place.
     */
    void
    solve(Node *owned, std::vector<Node> &outlets);

  private:
    /// Z at the middle of a band, kept off zero.
    std::complex<float>
    impedance(unsigned int outlet, const Band &band) const;

    /// Sets `whole` from the gathered edges and outlet nodes.
    void
    set_up_pattern(const std::vector<std::array<unsigned int, 2>> &edges,
                   const std::vector<OutletNode> &outlet_nodes);

    /// Brings each team's harmonics to its leader's `x`, and back.
    void
    gather(const Node *owned);

    void
    scatter(Node *owned);

    const Discretization &space;
    const unsigned int n_owned;
    const Teams teams;
    /// By team.
    std::vector<std::vector<unsigned int>> harmonics;
    std::vector<Band> own_bands;
    /// The nodes of each rank, and of all before it.
    std::vector<int> counts;
    std::vector<int> starts{0};

    /// On the leaders: the row in `whole`, which has the outlets last, of each gathered
    /// node.
    std::vector<unsigned int> order;
    /// The place in `whole` of each gathered coupling.
    std::vector<unsigned int> targets;
    LevelMatrix<Coupling> whole;
    std::unique_ptr<DirectSolver<Node>> factors;
    std::vector<Node> x;
  };
} // namespace hb_ns::multigrid
