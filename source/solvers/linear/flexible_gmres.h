#pragma once

#include <hb_ns/base/mpi.h>

#include <functional>
#include <limits>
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

    /// A solve of more than `most_directions` iterations keeps none of its directions.
    /// That halves its memory, for one more application of the preconditioner, which must
    /// then be linear.
    explicit FlexibleGmres(
      MPI_Comm communicator,
      unsigned int most_directions = std::numeric_limits<unsigned int>::max());

    /// The right side's memory becomes that of the first basis vector.
    Outcome
    solve(const Operator &matrix,
          const Operator &preconditioner,
          Vector right_side,
          double tolerance,
          unsigned int most_iterations,
          Vector &solution);

    Outcome
    solve(const Operator &matrix,
          const Operator &preconditioner,
          const std::vector<double> &right_side,
          double tolerance,
          unsigned int most_iterations,
          Vector &solution);

  private:
    /// From the right side in the first basis vector.
    Outcome
    iterate(const Operator &matrix,
            const Operator &preconditioner,
            double tolerance,
            unsigned int most_iterations,
            Vector &solution);

    /// Makes basis vector `last` orthonormal to those before; returns its column of the
    /// Hessenberg matrix.
    std::vector<double>
    orthonormalize(unsigned int last);

    MPI_Comm communicator;
    unsigned int most_directions;
    std::vector<Vector> basis;
    std::vector<Vector> directions;
  };
} // namespace hb_ns
