#pragma once

#include "equations/jacobian.h"
#include "solvers/linear/level_matrix.h"

namespace hb_ns::multigrid
{
  /**
   * Assembles the Jacobian with its coefficients averaged over the period. That makes the
   * harmonics independent of each other. It keeps every H term of the stabilisation,
   * which on real meshes are as large as the rest.
   */
  class AveragedJacobian
  {
  public:
    explicit AveragedJacobian(const Problem &problem);

    /// Only gradient and divergence, without the least-squares terms.
    LevelMatrix<Coupling>
    galerkin_pressure() const;

    void
    assemble(const Jacobian &jacobian,
             LevelMatrix<Coupling> &matrix,
             Jacobian::Rule rule = Jacobian::Rule::four_points) const;

  private:
    void
    add_diagonal_terms(const Jacobian &jacobian, LevelMatrix<Coupling> &matrix) const;
    void
    remove_prescribed_velocities(LevelMatrix<Coupling> &matrix) const;

    const Problem &problem;
    /// For each cell: where in the row of its vertex a its vertex b stands.
    std::vector<std::array<std::array<std::uint16_t, 4>, 4>> places;
  };
} // namespace hb_ns::multigrid
