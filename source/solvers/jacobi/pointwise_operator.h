#pragma once

#include "equations/problem.h"

#include <memory>

namespace hb_ns::jacobi
{
  /**
   * The paper's block P, the terms that couple no two instants, as a MatrixFree operator
   * on an FESystem with 4N linear components. Vectors are a Problem's; rows are those of
   * the cell integrals, neither weighted nor constrained.
   */
  class PointwiseOperator
  {
  public:
    using Vector = std::vector<double>;

    explicit PointwiseOperator(const Problem &problem);
    ~PointwiseOperator();

    /// Fixes the velocity that carries the flow, and with it tau and the viscosity.
    void
    linearize(const Vector &state);

    /**
     * The weak form by FEEvaluation, which owes nothing to the tuned loop. Gives the rows
     * of w and q, and apart from them those of H w. With the state as `unknowns` it is
     * the residual; with no acceleration it is P times `unknowns`.
     */
    void
    integrate(const Vector &unknowns,
              const Vector &acceleration,
              Vector &rows,
              Vector &rate_rows) const;

    /// P times `direction`, reading a cell's 4N values at once.
    void
    vmult(Vector &rows, const Vector &direction) const;

    Vector
    diagonal() const;

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hb_ns::jacobi
