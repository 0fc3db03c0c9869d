#pragma once

#include "equations/problem.h"

namespace hb_ns::jacobi
{
  /**
   * The paper's C = rho M H, with the mass matrix M and H by FFTW: all that couples the
   * instants. The pseudo-time term has the same mass matrix, so it is applied here too.
   */
  class CouplingOperator
  {
  public:
    explicit CouplingOperator(const Problem &problem);

    /// Adds rho M (H + pseudo_rate) times the velocities in `direction`.
    void
    vmult_add(std::vector<double> &rows,
              const std::vector<double> &direction,
              double pseudo_rate) const;

    /// H has a zero diagonal, so only pseudo-time adds to it.
    void
    add_diagonal(std::vector<double> &diagonal, double pseudo_rate) const;

  private:
    const Problem &problem;
    /// rho M on the pattern of the mesh's graph.
    std::vector<double> masses;
  };
} // namespace hb_ns::jacobi
