#pragma once

#include "equations/jacobian.h"
#include "solvers/linear/factors/factorization.h"
#include "solvers/linear/factors/twin_block.h"

namespace hb_ns::multigrid
{
  /**
   * Block ILU(0) for each instant alone, on the owned vertices. It follows the cycle
   * where the time average is a poor model: in flow that reverses, and in jets that move
   * during the period.
   */
  class InstantSmoother
  {
  public:
    explicit InstantSmoother(const Problem &problem);

    void
    update(const Jacobian &jacobian, Jacobian::Rule rule = Jacobian::Rule::four_points);

    /// Adds to `correction` what it makes of the rows `right_side - product`.
    void
    smooth(const std::vector<float> &right_side,
           const std::vector<float> &product,
           std::vector<float> &correction);

  private:
    const Problem &problem;
    const unsigned int n_twins;
    /// Its rows are the owned vertices, and hold the numbers of cells.
    const Graph cells_around;
    /// Each pair of instants is a band of its own.
    Factorization<TwinNode, HalfBlock<TwinNode>> factors;
    /// By owned vertex, then pair of instants.
    std::vector<TwinNode> x;
  };
} // namespace hb_ns::multigrid
