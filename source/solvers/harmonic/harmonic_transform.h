#pragma once

#include "discretization/packed_fields.h"
#include "equations/problem.h"
#include "solvers/linear/factors/block.h"

namespace hb_ns::multigrid
{
  /// Takes the Krylov method's vectors, which hold instants, to the cycle's harmonics and
  /// back.
  template <typename Node>
  class HarmonicTransform
  {
  public:
    explicit HarmonicTransform(const Problem &problem);

    /**
     * The time-averaged operator is too stiff where the flow is slow, and too soft where
     * it is fast. Scaling velocity down and pressure up at the fast instants, before and
     * after the cycle, mends much of that at no cost. It halves the iterations when the
     * flow reverses.
     */
    void
    balance_instants(const PackedFields<float> &state);

    /// Also takes the rows' weights off. `outlets` is zero except on the first rank.
    void
    to_harmonics(const std::vector<float> &rows,
                 Node *vertices,
                 std::vector<Node> &outlets) const;

    /// Leaves prescribed velocities at zero.
    void
    to_instants(const Node *vertices,
                const std::vector<Node> &outlets,
                std::vector<float> &unknowns) const;

  private:
    /// A wall's velocity must keep its mean of zero.
    RealNode
    balance_at(const std::size_t vertex, const unsigned int instant) const
    {
      return problem.moves(vertex) ? RealNode::of(1, 1, 1, balance[instant][3])
                                   : balance[instant];
    }

    const Problem &problem;
    /// FFTW's two transforms as matrices, by harmonic and instant.
    std::vector<ComplexNode> analysis;
    std::vector<ComplexNode> synthesis;
    /// The factors on (u, v, w, p) at each instant.
    std::vector<RealNode> balance;
  };
} // namespace hb_ns::multigrid
