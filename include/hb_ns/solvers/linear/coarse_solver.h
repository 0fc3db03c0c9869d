#pragma once

#include <hb_ns/equations/problem.h>
#include <hb_ns/solvers/linear/factorization.h>

#include <optional>

namespace hb_ns::multigrid
{
  /**
   * Solves the coarsest level directly, together with the outlets' pressures, which no
   * finer level changes. Every rank gathers the matrix and factors a share of the bands.
   */
  template <typename Node>
  class CoarseSolver
  {
  public:
    CoarseSolver(const Problem &problem,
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

    const Problem &problem;
    std::vector<Band> own_bands;
    /// The rows of this rank's nodes in `whole`, which has the outlets last.
    std::vector<unsigned int> owned_rows;
    /// The place in `whole` of each gathered coupling.
    std::vector<unsigned int> targets;
    LevelMatrix<Coupling> whole;
    std::optional<Factorization<Node, Block<Node>>> factors;
    std::vector<Node> x;
  };
} // namespace hb_ns::multigrid
