#pragma once

#include <hb_ns/solvers/multigrid/averaged_jacobian.h>
#include <hb_ns/solvers/multigrid/factorization.h>

namespace hb_ns::multigrid
{
  /**
   * Block ILU(0) for each instant alone. It follows the cycle where the time average is a
   * poor model: in flow that reverses, and in jets that move during the period.
   */
  class InstantSmoother
  {
  public:
    explicit InstantSmoother(const Problem &problem);

    void
    update(const Jacobian &jacobian);

    /// Adds to `correction` what it makes of the rows `right_side - product`.
    void
    smooth(const std::vector<float> &right_side,
           const std::vector<float> &product,
           std::vector<float> &correction);

  private:
    const Problem &problem;
    AveragedJacobian assembler;
    std::vector<Factorization<RealNode, HalfBlock<RealNode>>> factors;
    /// By instant, then owned vertex.
    std::vector<RealNode> x;
  };
} // namespace hb_ns::multigrid
