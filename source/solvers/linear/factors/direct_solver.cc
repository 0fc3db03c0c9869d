#include "direct_solver.h"

#ifdef HB_NS_WITH_MUMPS
#  include "mumps_solver.h"
#endif

#include <cstdlib>

namespace hb_ns::multigrid
{
  namespace
  {
    template <typename Node>
    class SerialSolver : public DirectSolver<Node>
    {
    public:
      SerialSolver(const Graph &pattern,
                   const std::vector<Band> &bands,
                   const unsigned int n_harmonics)
        : factors(with_fill(pattern), bands, n_harmonics)
      {
      }

      void
      factor(const typename DirectSolver<Node>::WriteRow &write_row) override
      {
        factors.factor(write_row);
      }

      void
      solve(Node *const x) override
      {
        factors.solve(x);
      }

    private:
      Factorization<Node, Block<Node>> factors;
    };
  } // namespace

  template <typename Node>
  std::unique_ptr<DirectSolver<Node>>
  make_direct_solver([[maybe_unused]] MPI_Comm team,
                     const Graph &pattern,
                     const std::vector<Band> &bands,
                     const unsigned int n_harmonics)
  {
#ifdef HB_NS_WITH_MUMPS
    // On fewer ranks or nodes, its general solves take longer than ours on one.
    const bool is_large =
      mpi::any(team, pattern.n_nodes() > 10'000) && mpi::size(team) >= 4;
    if (is_large || std::getenv("HB_NS_ALWAYS_MUMPS") != nullptr)
      return std::make_unique<MumpsSolver<Node>>(team, pattern, bands, n_harmonics);
#endif
    return std::make_unique<SerialSolver<Node>>(pattern, bands, n_harmonics);
  }

  template std::unique_ptr<DirectSolver<RealNode>>
  make_direct_solver(MPI_Comm, const Graph &, const std::vector<Band> &, unsigned int);
  template std::unique_ptr<DirectSolver<ComplexNode>>
  make_direct_solver(MPI_Comm, const Graph &, const std::vector<Band> &, unsigned int);
} // namespace hb_ns::multigrid
