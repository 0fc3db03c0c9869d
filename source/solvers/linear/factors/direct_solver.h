#pragma once

#include "factorization.h"

#include <hb_ns/base/mpi.h>

namespace hb_ns::multigrid
{
  /// The exact factors of a matrix for each of some bands. All ranks of a team call each
  /// function, and only the arguments of its first rank count.
  template <typename Node>
  class DirectSolver
  {
  public:
    using WriteRow = std::function<void(const RowEntries<Node> &)>;

    virtual ~DirectSolver() = default;

    /// As in Factorization.
    virtual void
    factor(const WriteRow &write_row) = 0;

    virtual void
    solve(Node *x) = 0;
  };

  /// MUMPS on the whole team if that is large enough to pay, else a Factorization on its
  /// first rank. The rows must be in an order that fills in little.
  template <typename Node>
  std::unique_ptr<DirectSolver<Node>>
  make_direct_solver(MPI_Comm team,
                     const Graph &pattern,
                     const std::vector<Band> &bands,
                     unsigned int n_harmonics);
} // namespace hb_ns::multigrid
