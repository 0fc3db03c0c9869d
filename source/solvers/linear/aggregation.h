#pragma once

#include "base/parallel/halo.h"
#include "base/simd/vectorized.h"
#include "discretization/layout.h"
#include "level_matrix.h"

#include <hb_ns/base/vector3.h>

namespace hb_ns::multigrid
{
  /// Joins the nodes of a level into groups of about eight, the nodes of the next level.
  class Aggregation
  {
  public:
    /// `centres` are those of the owned nodes. No group spans two ranks. Without
    /// `shares`, all are 1.
    Aggregation(const Graph &graph,
                const Halo &halo,
                const std::vector<Point> &centres,
                std::vector<float> shares);

    LevelPattern
    set_up_pattern(const LevelPattern &fine);

    /// Sums the couplings between the members of each two groups.
    template <typename Entry>
    void
    sum_couplings(const LevelMatrix<Entry> &fine, LevelMatrix<Entry> &coarse) const
    {
      coarse.couplings.assign(coarse.pattern.neighbours.size(), Entry{});
      vectorized([&] {
        const Graph &pattern = fine.pattern;
        for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
          for (unsigned int i = pattern.starts[row]; i < pattern.starts[row + 1]; ++i)
            coarse.couplings[targets[i]] += fine.couplings[i].scaled(
              velocity_shares[row], velocity_shares[pattern.neighbours[i]]);
      });
    }

    /// The coarse node of each owned or ghost node.
    std::vector<unsigned int> groups;
    /// The share of that node's velocity that each has.
    std::vector<float> velocity_shares;
    Halo coarse_halo;
    std::vector<Point> coarse_centres;

  private:
    /// For each fine coupling, the coarse one that it is part of.
    std::vector<unsigned int> targets;
  };

  /**
   * Velocity shares that rise from zero at the wall to 1 at about a cell's width from it.
   * A velocity that is constant on a group of thin layers would rub on the wall like a
   * plug, and the coarse levels would have many times the vessel's resistance.
   */
  std::vector<float>
  wall_profile(const Layout &layout);
} // namespace hb_ns::multigrid
