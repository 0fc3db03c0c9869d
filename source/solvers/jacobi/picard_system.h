#pragma once

#include "aztec_gmres.h"
#include "coupling_operator.h"
#include "pointwise_operator.h"

namespace hb_ns::jacobi
{
  /// The residual and the published tangent P + C, with the outlets, in weighted rows.
  class PicardSystem
  {
  public:
    using Vector = std::vector<double>;

    explicit PicardSystem(const Problem &problem);

    /// The residual at `state`, where the tangent is then taken. Returns its norm.
    double
    residual(const Vector &state, Vector &rows);

    /// `pseudo_rate` is c_1 over the pseudo-time step.
    void
    vmult(Vector &rows, const Vector &direction, double pseudo_rate) const;

    /// Divides by the diagonal, and leaves prescribed velocities at zero.
    LinearOperator
    point_jacobi(double pseudo_rate) const;

  private:
    /// The vertices' part of a vector, followed by the ghosts'.
    Vector
    with_ghosts(const Vector &unknowns) const;

    /// The diagonal of a moving wall is by harmonic.
    void
    solve_wall_points(const Vector &fluid_inverse,
                      const Vector &rows,
                      Vector &result) const;

    void
    weigh(Vector &rows) const;

    const Problem &problem;
    PointwiseOperator pointwise;
    CouplingOperator coupling;
    Vector ghosted_state;
  };
} // namespace hb_ns::jacobi
