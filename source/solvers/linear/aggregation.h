#pragma once

#include "base/parallel/halo.h"
#include "level_matrix.h"

#include <hb_ns/base/vector3.h>

namespace hb_ns::multigrid
{
  /// Joins the nodes of a level into groups of about eight, the nodes of the next level.
  class Aggregation
  {
  public:
    /// `centres` are those of the owned nodes. No group spans two ranks.
    Aggregation(const Graph &graph, const Halo &halo, const std::vector<Point> &centres);

    LevelPattern
    set_up_pattern(const LevelPattern &fine);

    /// Sums the couplings between the members of each two groups.
    template <typename Entry>
    void
    sum_couplings(const LevelMatrix<Entry> &fine, LevelMatrix<Entry> &coarse) const
    {
      coarse.couplings.assign(coarse.pattern.neighbours.size(), Entry{});
      for (std::size_t i = 0; i < targets.size(); ++i)
        coarse.couplings[targets[i]] += fine.couplings[i];
    }

    /// The coarse node of each owned or ghost node.
    std::vector<unsigned int> groups;
    Halo coarse_halo;
    std::vector<Point> coarse_centres;

  private:
    /// For each fine coupling, the coarse one that it is part of.
    std::vector<unsigned int> targets;
  };
} // namespace hb_ns::multigrid
