#include "aggregation.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

namespace hb_ns::multigrid
{
  namespace
  {
    constexpr unsigned int unpaired = -1;

    /// Pairs each node with its nearest unpaired neighbour, and moves `centres` to the
    /// pairs.
    std::vector<unsigned int>
    pair_nearest(const Graph &graph, std::vector<Point> &centres)
    {
      std::vector<unsigned int> pairs(graph.n_nodes(), unpaired);
      std::vector<Point> pair_centres;
      for (unsigned int node = 0; node < graph.n_nodes(); ++node)
        if (pairs[node] == unpaired)
          {
            unsigned int partner = node;
            double shortest = std::numeric_limits<double>::max();
            for (const unsigned int other : graph[node])
              if (other != node && other < graph.n_nodes() && pairs[other] == unpaired)
                // The margin settles ties the same way in any units.
                if (const double distance = norm(centres[other] - centres[node]);
                    distance < (1 - 1e-6) * shortest)
                  {
                    shortest = distance;
                    partner = other;
                  }
            pairs[node] = pairs[partner] = pair_centres.size();
            pair_centres.push_back(0.5 * (centres[node] + centres[partner]));
          }
      centres = pair_centres;
      return pairs;
    }
  } // namespace

  Aggregation::Aggregation(const Graph &graph,
                           const Halo &halo,
                           const std::vector<Point> &centres)
    : groups(halo.n_owned())
    , coarse_centres(centres)
  {
    std::iota(groups.begin(), groups.end(), 0);
    Graph paired_graph;
    for (unsigned int round = 0; round < 3; ++round)
      {
        const Graph &current = round == 0 ? graph : paired_graph;
        std::vector<unsigned int> pairs = pair_nearest(current, coarse_centres);
        for (unsigned int &group : groups)
          group = pairs[group];
        // All ghosts count as one node, which is never paired.
        pairs.resize(halo.n_nodes(), coarse_centres.size());
        paired_graph = contract(current, pairs, coarse_centres.size());
      }

    groups.resize(halo.n_nodes());
    halo.update(groups.data());
    std::vector<Halo::Address> ghosts;
    for (unsigned int node = halo.n_owned(); node < halo.n_nodes(); ++node)
      ghosts.emplace_back(halo.owner(node), groups[node]);
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    for (unsigned int node = halo.n_owned(); node < halo.n_nodes(); ++node)
      groups[node] = coarse_centres.size() +
                     (std::lower_bound(ghosts.begin(), ghosts.end(),
                                       Halo::Address(halo.owner(node), groups[node])) -
                      ghosts.begin());
    coarse_halo = Halo(halo.communicator(), coarse_centres.size(), ghosts);
  }

  LevelPattern
  Aggregation::set_up_pattern(const LevelPattern &fine)
  {
    LevelPattern coarse{contract(fine.pattern, groups, coarse_halo.n_owned()), {}};
    targets.clear();
    for (unsigned int row = 0; row < fine.pattern.n_nodes(); ++row)
      for (const unsigned int column : fine.pattern[row])
        targets.push_back(coarse.pattern.position(groups[row], groups[column]));

    std::map<std::pair<unsigned int, unsigned int>, RealNode> normals;
    for (const auto &[normal, node, outlet] : fine.outlet_nodes)
      normals[{outlet, groups[node]}] += normal;
    for (const auto &[place, normal] : normals)
      coarse.outlet_nodes.push_back({normal, place.second, place.first});
    return coarse;
  }
} // namespace hb_ns::multigrid
