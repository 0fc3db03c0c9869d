#include "graph.h"

#include "base/parallel/interruption.h"

#include <deal.II/base/exceptions.h>
#include <metis.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace hb_ns
{
  namespace
  {
    /// Appends the nodes that `start` reaches, breadth first and fewest neighbours first.
    void
    sweep(const Graph &graph,
          const unsigned int start,
          std::vector<bool> &seen,
          std::vector<unsigned int> &order)
    {
      seen[start] = true;
      order.push_back(start);
      for (std::size_t next = order.size() - 1; next < order.size(); ++next)
        {
          const std::size_t first_new = order.size();
          for (const unsigned int neighbour : graph[order[next]])
            if (neighbour < graph.n_nodes() && !seen[neighbour])
              {
                seen[neighbour] = true;
                order.push_back(neighbour);
              }
          std::sort(order.begin() + first_new, order.end(),
                    [&](const unsigned int a, const unsigned int b) {
                      return std::pair(graph[a].size(), a) <
                             std::pair(graph[b].size(), b);
                    });
        }
    }
  } // namespace

  unsigned int
  Graph::position(const unsigned int node, const unsigned int neighbour) const
  {
    AssertIndexRange(node, n_nodes());
    // Counting has no branch to mispredict, and rows are short.
    unsigned int place = starts[node];
    for (const unsigned int other : (*this)[node])
      place += other < neighbour ? 1 : 0;
    Assert(place < starts[node + 1] && neighbours[place] == neighbour,
           dealii::ExcMessage("The graph has no such edge."));
    return place;
  }

  void
  Graph::add_node(std::vector<unsigned int> &row)
  {
    std::sort(row.begin(), row.end());
    neighbours.insert(neighbours.end(), row.begin(), std::unique(row.begin(), row.end()));
    starts.push_back(neighbours.size());
  }

  Graph
  contract(const Graph &graph,
           const std::vector<unsigned int> &group_of_node,
           const unsigned int n_groups)
  {
    Assert(group_of_node.size() >= graph.n_nodes(),
           dealii::ExcMessage("Every node needs a group."));
    std::vector<unsigned int> starts(n_groups + 2);
    for (unsigned int node = 0; node < graph.n_nodes(); ++node)
      ++starts[group_of_node[node] + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<unsigned int> members(graph.n_nodes());
    for (unsigned int node = 0; node < graph.n_nodes(); ++node)
      members[starts[group_of_node[node] + 1]++] = node;

    Graph result;
    std::vector<unsigned int> row;
    for (unsigned int group = 0; group < n_groups; ++group)
      {
        row.clear();
        for (unsigned int member = starts[group]; member < starts[group + 1]; ++member)
          for (const unsigned int neighbour : graph[members[member]])
            row.push_back(group_of_node[neighbour]);
        result.add_node(row);
      }
    return result;
  }

  std::vector<unsigned int>
  banded_numbering(const Graph &graph)
  {
    std::vector<bool> probed(graph.n_nodes());
    std::vector<bool> numbered(graph.n_nodes());
    std::vector<unsigned int> order;
    for (unsigned int node = 0; node < graph.n_nodes(); ++node)
      if (!numbered[node])
        {
          // A first sweep ends at one end of this connected part, where the second
          // starts.
          std::vector<unsigned int> part;
          sweep(graph, node, probed, part);
          sweep(graph, part.back(), numbered, order);
        }

    AssertDimension(order.size(), graph.n_nodes());
    std::vector<unsigned int> numbers(order.size());
    for (unsigned int place = 0; place < order.size(); ++place)
      numbers[order[place]] = order.size() - 1 - place;
    return numbers;
  }

  std::vector<unsigned int>
  dissection_numbering(const Graph &graph)
  {
    std::vector<idx_t> starts{0};
    std::vector<idx_t> neighbours;
    for (unsigned int node = 0; node < graph.n_nodes(); ++node)
      {
        for (const unsigned int neighbour : graph[node])
          if (neighbour != node)
            neighbours.push_back(neighbour);
        starts.push_back(neighbours.size());
      }

    idx_t n_nodes = graph.n_nodes();
    std::vector<idx_t> order(n_nodes);
    std::vector<idx_t> numbers(n_nodes);
    if (neighbours.empty())
      std::iota(numbers.begin(), numbers.end(), 0);
    else if (without_sigterm([&] {
               return METIS_NodeND(&n_nodes, starts.data(), neighbours.data(), nullptr,
                                   nullptr, order.data(), numbers.data());
             }) != METIS_OK)
      throw std::runtime_error("METIS could not order the coarse level.");
    return {numbers.begin(), numbers.end()};
  }

  Graph
  with_fill(const Graph &graph)
  {
    std::vector<std::vector<unsigned int>> later(graph.n_nodes());
    std::vector<std::vector<unsigned int>> earlier(graph.n_nodes());
    Graph result;
    for (unsigned int node = 0; node < graph.n_nodes(); ++node)
      {
        std::vector<unsigned int> &row = later[node];
        for (const unsigned int neighbour : graph[node])
          if (neighbour > node)
            row.push_back(neighbour);
        std::sort(row.begin(), row.end());
        row.erase(std::unique(row.begin(), row.end()), row.end());

        // Eliminating a node joins its later neighbours; the first of them inherits the
        // rest.
        if (!row.empty())
          later[row[0]].insert(later[row[0]].end(), row.begin() + 1, row.end());
        for (const unsigned int neighbour : row)
          earlier[neighbour].push_back(node);

        row.push_back(node);
        row.insert(row.end(), earlier[node].begin(), earlier[node].end());
        result.add_node(row);
        row = {};
      }
    return result;
  }
} // namespace hb_ns
