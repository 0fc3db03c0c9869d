#pragma once

#include <hb_ns/base/graph.h>
#include <hb_ns/solvers/linear/block.h>

namespace hb_ns::multigrid
{
  /**
   * How two nodes couple at the angular frequency f: A0 + i f A1 + f^2 A2. Its 24 numbers
   * serve every harmonic. A1 and A2 are multiples of the identity between velocities, and
   * A1 also couples velocity and pressure.
   */
  struct Coupling
  {
    /// A0.
    Block<RealNode> steady;
    /// The pressure's column of A1 in three lanes, then A1 between velocities.
    RealNode gradient_and_mass;
    /// The pressure's row of A1 in three lanes, then A2 between velocities.
    RealNode divergence_and_damping;

    Coupling &
    operator+=(const Coupling &other)
    {
      for (unsigned int j = 0; j < 4; ++j)
        steady.columns[j] += other.steady.columns[j];
      gradient_and_mass += other.gradient_and_mass;
      divergence_and_damping += other.divergence_and_damping;
      return *this;
    }

    template <typename Node>
    Block<Node>
    at(const float frequency) const
    {
      if constexpr (is_complex<Node>)
        {
          const RealNode gradient = frequency * gradient_and_mass;
          const RealNode divergence = frequency * divergence_and_damping;
          const float mass = gradient[3];
          const float damping = frequency * divergence[3];
          const auto &[u, v, w, p] = steady.columns;
          return {{join(u + RealNode::of(damping, 0, 0, 0),
                        RealNode::of(mass, 0, 0, divergence[0])),
                   join(v + RealNode::of(0, damping, 0, 0),
                        RealNode::of(0, mass, 0, divergence[1])),
                   join(w + RealNode::of(0, 0, damping, 0),
                        RealNode::of(0, 0, mass, divergence[2])),
                   join(p, shuffle<0, 1, 2, 4>(gradient, RealNode{}))}};
        }
      else
        return steady;
    }
  };

  /// A node on an outlet with its integral of N_A n; the fourth lane is zero.
  struct OutletNode
  {
    RealNode normal;
    unsigned int node;
    unsigned int outlet;
  };

  /// The time-averaged Jacobian on one level. Prescribed velocities have zero rows and
  /// columns.
  struct LevelMatrix
  {
    Graph pattern;
    std::vector<Coupling> couplings;
    std::vector<OutletNode> outlet_nodes;

    /**
     * Writes right_side - A x for each harmonic, at k times `frequency`. Vectors hold
     * `n_harmonics` values for each node, and x has its ghosts.
     */
    template <typename Node>
    void
    residual(float frequency,
             unsigned int n_harmonics,
             const Node *right_side,
             const Node *x,
             Node *result) const;
  };
} // namespace hb_ns::multigrid
