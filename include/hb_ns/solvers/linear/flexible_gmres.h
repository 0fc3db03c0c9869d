#pragma once

#include <hb_ns/base/mpi.h>

#include <functional>
#include <vector>

namespace hb_ns
{
  /**
   * Flexible GMRES in single precision, without restarts. A Newton step takes only a few
   * iterations, so unlike deal.II's it stops at the very one that meets the tolerance,
   * keeps its vectors between solves, and orthogonalises with one sum over the ranks.
   */
  class FlexibleGmres
  {
  public:
    using Vector = std::vector<float>;
    using Operator = std::function<void(Vector &result, const Vector &argument)>;

    struct Outcome
    {
      unsigned int iterations;
      /// The linear residual over the right side; not finite after a breakdown.
      double reduction;
    };

    explicit FlexibleGmres(MPI_Comm communicator);

    Outcome
    solve(const Operator &matrix,
          const Operator &preconditioner,
          const std::vector<double> &right_side,
          double tolerance,
          unsigned int most_iterations,
          Vector &solution);

  private:
    /// Makes basis vector `last` orthonormal to those before; returns its column of the
    /// Hessenberg matrix.
    std::vector<double>
    orthonormalize(unsigned int last);

    MPI_Comm communicator;
    std::vector<Vector> basis;
    std::vector<Vector> directions;
  };
} // namespace hb_ns
