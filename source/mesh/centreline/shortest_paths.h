#pragma once

#include <algorithm>
#include <limits>
#include <queue>
#include <vector>

namespace hb_ns
{
  /// Dijkstra's, from each node to the nearest of some sources.
  struct ShortestPaths
  {
    /// `links_of(node)` is a range of nodes, and `cost_of(node, other)` is positive.
    template <typename Links, typename Cost>
    ShortestPaths(const std::size_t n_nodes,
                  const std::vector<unsigned int> &sources,
                  const Links &links_of,
                  const Cost &cost_of)
      : costs(n_nodes, std::numeric_limits<double>::infinity())
      , next(n_nodes)
    {
      using Entry = std::pair<double, unsigned int>;
      std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
      for (const unsigned int source : sources)
        {
          costs[source] = 0;
          next[source] = source;
          front.emplace(0, source);
        }
      while (!front.empty())
        {
          const auto [cost, node] = front.top();
          front.pop();
          if (cost > costs[node])
            continue;
          order.push_back(node);
          for (const unsigned int other : links_of(node))
            if (const double new_cost = cost + cost_of(node, other);
                new_cost < costs[other])
              {
                costs[other] = new_cost;
                next[other] = node;
                front.emplace(new_cost, other);
              }
        }
    }

    /// Up to the source, from a node that was reached.
    std::vector<unsigned int>
    path_from(const unsigned int node) const
    {
      std::vector<unsigned int> path{node};
      while (next[path.back()] != path.back())
        path.push_back(next[path.back()]);
      return path;
    }

    std::vector<double> costs;
    /// A source is its own.
    std::vector<unsigned int> next;
    /// The nodes that were reached, from near to far.
    std::vector<unsigned int> order;
  };
} // namespace hb_ns
