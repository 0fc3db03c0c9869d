#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace hb_ns
{
  /**
   * Who is next to whom, in compressed rows: also the pattern of a sparse matrix. Rows
   * are sorted and hold their own node. Numbers from n_nodes() on are other ranks' nodes.
   */
  struct Graph
  {
    std::vector<unsigned int> starts{0};
    std::vector<unsigned int> neighbours;

    struct Row
    {
      const unsigned int *first;
      const unsigned int *last;

      const unsigned int *
      begin() const
      {
        return first;
      }

      const unsigned int *
      end() const
      {
        return last;
      }

      unsigned int
      size() const
      {
        return last - first;
      }
    };

    unsigned int
    n_nodes() const
    {
      return starts.size() - 1;
    }

    Row
    operator[](const unsigned int node) const
    {
      return {neighbours.data() + starts[node], neighbours.data() + starts[node + 1]};
    }

    /// The place in `neighbours` of an edge that exists.
    unsigned int
    position(unsigned int node, unsigned int neighbour) const;

    /// Appends a row. Sorts `row` and removes what it repeats.
    void
    add_node(std::vector<unsigned int> &row);
  };

  /// The graph of groups of nodes, numbered below `n_groups` where this rank owns them.
  /// With one node in each group, this renumbers.
  Graph
  contract(const Graph &graph,
           const std::vector<unsigned int> &group_of_node,
           unsigned int n_groups);

  /// New numbers that keep neighbours close: reverse Cuthill-McKee. With deal.II's, the
  /// full cerebral case takes 43 linear iterations for 37.
  std::vector<unsigned int>
  banded_numbering(const Graph &graph);

  /// New numbers for which elimination fills in little: METIS's nested dissection.
  std::vector<unsigned int>
  dissection_numbering(const Graph &graph);

  /// The pattern of the complete LU factors of a matrix with this symmetric pattern.
  Graph
  with_fill(const Graph &graph);

  /// For each of the first `n_vertices`, the numbers of the cells or triangles that have
  /// it.
  template <typename Elements>
  Graph
  cells_around_vertices(const Elements &cells, const unsigned int n_vertices)
  {
    Graph graph;
    std::vector<unsigned int> &starts = graph.starts;
    starts.resize(n_vertices + 2);
    for (const auto &cell : cells)
      for (const unsigned int vertex : cell)
        if (vertex < n_vertices)
          ++starts[vertex + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    graph.neighbours.resize(starts.back());
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
      for (const unsigned int vertex : cells[cell])
        if (vertex < n_vertices)
          graph.neighbours[starts[vertex + 1]++] = cell;
    starts.pop_back();
    return graph;
  }

  /// Who shares a triangle or a cell with whom, among so many vertices.
  template <typename Elements>
  Graph
  graph_of(const Elements &elements, const std::size_t n_vertices)
  {
    std::vector<std::vector<unsigned int>> rows(n_vertices);
    for (const auto &element : elements)
      for (const unsigned int vertex : element)
        rows[vertex].insert(rows[vertex].end(), element.begin(), element.end());
    Graph graph;
    for (std::vector<unsigned int> &row : rows)
      graph.add_node(row);
    return graph;
  }
} // namespace hb_ns
