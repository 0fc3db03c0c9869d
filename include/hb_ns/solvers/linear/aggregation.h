#pragma once

#include <hb_ns/base/parallel/halo.h>
#include <hb_ns/base/vector3.h>
#include <hb_ns/solvers/linear/level_matrix.h>

namespace hb_ns::multigrid
{
  /// Joins the nodes of a level into groups of about eight, the nodes of the next level.
  class Aggregation
  {
  public:
    /// `centres` are those of the owned nodes. No group spans two ranks.
    Aggregation(const Graph &graph, const Halo &halo, const std::vector<Point> &centres);

    /// The coarse matrix for a fine one that holds only the Galerkin gradient and
    /// divergence, which coarsen() needs.
    LevelMatrix
    set_up_matrix(const LevelMatrix &galerkin);

    /// Sums the couplings between the members of each two groups.
    void
    coarsen(const LevelMatrix &fine, LevelMatrix &coarse) const;

    /// The coarse node of each owned or ghost node.
    std::vector<unsigned int> groups;
    Halo coarse_halo;
    std::vector<Point> coarse_centres;

  private:
    void
    sum_couplings(const LevelMatrix &fine, LevelMatrix &coarse) const;

    /// For each fine coupling, the coarse one that it is part of.
    std::vector<unsigned int> targets;
    std::vector<Coupling> galerkin_couplings;
  };
} // namespace hb_ns::multigrid
