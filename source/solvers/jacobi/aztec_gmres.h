#pragma once

#include <mpi.h>

#include <functional>
#include <vector>

namespace hb_ns::jacobi
{
  using LinearOperator =
    std::function<void(std::vector<double> &result, const std::vector<double> &argument)>;

  /// Trilinos AztecOO's GMRES with point Jacobi, from zero. Returns the number of
  /// iterations.
  unsigned int
  solve_with_aztec(MPI_Comm communicator,
                   const LinearOperator &matrix,
                   const LinearOperator &point_jacobi,
                   const std::vector<double> &right_side,
                   double tolerance,
                   std::vector<double> &solution);
} // namespace hb_ns::jacobi
