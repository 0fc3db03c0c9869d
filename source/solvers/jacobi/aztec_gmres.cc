#include "aztec_gmres.h"

#include <AztecOO.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Operator.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <sstream>

namespace hb_ns::jacobi
{
  namespace
  {
    /// Shows a function to Trilinos, which calls Apply() on a matrix and ApplyInverse()
    /// on a preconditioner.
    class EpetraOperator : public Epetra_Operator
    {
    public:
      EpetraOperator(const Epetra_Map &map, LinearOperator function)
        : map(map)
        , function(std::move(function))
      {
      }

      int
      Apply(const Epetra_MultiVector &from, Epetra_MultiVector &to) const override
      {
        argument.assign(from[0], from[0] + from.MyLength());
        function(result, argument);
        std::copy(result.begin(), result.end(), to[0]);
        return 0;
      }

      int
      ApplyInverse(const Epetra_MultiVector &from, Epetra_MultiVector &to) const override
      {
        return Apply(from, to);
      }

      int
      SetUseTranspose(bool /*transpose*/) override
      {
        return -1;
      }

      bool
      UseTranspose() const override
      {
        return false;
      }

      double
      NormInf() const override
      {
        return 0;
      }

      bool
      HasNormInf() const override
      {
        return false;
      }

      const char *
      Label() const override
      {
        return "hb_ns";
      }

      const Epetra_Comm &
      Comm() const override
      {
        return map.Comm();
      }

      const Epetra_Map &
      OperatorDomainMap() const override
      {
        return map;
      }

      const Epetra_Map &
      OperatorRangeMap() const override
      {
        return map;
      }

    private:
      const Epetra_Map &map;
      LinearOperator function;
      mutable std::vector<double> argument;
      mutable std::vector<double> result;
    };
  } // namespace

  unsigned int
  solve_with_aztec(MPI_Comm communicator,
                   const LinearOperator &matrix,
                   const LinearOperator &point_jacobi,
                   const std::vector<double> &right_side,
                   const double tolerance,
                   std::vector<double> &solution)
  {
    constexpr int restart_length = 200;
    constexpr int most_iterations = 2000;

    const Epetra_Map map(-1, static_cast<int>(right_side.size()), 0,
                         Epetra_MpiComm(communicator));
    EpetraOperator tangent(map, matrix);
    EpetraOperator preconditioner(map, point_jacobi);
    Epetra_Vector b(map);
    Epetra_Vector x(map);
    std::copy(right_side.begin(), right_side.end(), b.Values());

    AztecOO solver(&tangent, &x, &b);
    solver.SetPrecOperator(&preconditioner);
    solver.SetAztecOption(AZ_solver, AZ_gmres);
    solver.SetAztecOption(AZ_kspace, restart_length);
    solver.SetAztecOption(AZ_orthog, AZ_single_classic);
    solver.SetAztecOption(AZ_conv, AZ_r0);
    solver.SetAztecOption(AZ_output, AZ_none);
    // A poor linear solve shows in the nonlinear residual, which is what we report.
    std::ostringstream remarks;
    solver.SetOutputStream(remarks);
    solver.SetErrorStream(remarks);
    solver.Iterate(most_iterations, tolerance);

    solution.assign(x.Values(), x.Values() + x.MyLength());
    return solver.NumIters();
  }
} // namespace hb_ns::jacobi
