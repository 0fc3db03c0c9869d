#pragma once

#include <hb_ns/solvers/jacobi/coupling_operator.h>
#include <hb_ns/solvers/jacobi/pointwise_operator.h>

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

    /// Zero for prescribed velocities.
    Vector
    inverse_diagonal(double pseudo_rate) const;

  private:
    /// The vertices' part of a vector, followed by the ghosts'.
    Vector
    with_ghosts(const Vector &unknowns) const;

    void
    add_outlet_terms(const Vector &unknowns, Vector &rows) const;

    void
    weigh(Vector &rows) const;

    const Problem &problem;
    PointwiseOperator pointwise;
    CouplingOperator coupling;
    Vector ghosted_state;
  };
} // namespace hb_ns::jacobi
