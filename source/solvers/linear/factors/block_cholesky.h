#pragma once

#include "base/graph.h"
#include "block.h"
#include "equations/weak_form.h"

namespace hb_ns::multigrid
{
  /**
   * L D L^T of a positive definite matrix of 3 by 3 blocks. It is found in double
   * precision and kept in single. A solve then reads a third of what one with a general
   * sparse solver's factors would, and takes all harmonics in one pass.
   */
  class BlockCholesky
  {
  public:
    /// The nodes must be in an order that fills in little.
    BlockCholesky(const Graph &pattern, const std::vector<Matrix3<double>> &blocks);

    /// In place, on the velocity's lanes of `width` values for each node.
    template <typename Node>
    void
    solve(Node *x, std::size_t width) const;

  private:
    /// By columns.
    using StoredBlock = std::array<float, 9>;

    /// The rows of each column of L. The first stands for the inverse of D.
    Graph columns;
    std::vector<StoredBlock> factors;
  };
} // namespace hb_ns::multigrid
