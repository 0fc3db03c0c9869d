#pragma once

#include <numeric>
#include <vector>

namespace hb_ns
{
  /// The sets of cells or triangles that hang together by their vertices.
  struct Pieces
  {
    /// A vertex that no element has is a piece of its own.
    template <typename Elements>
    Pieces(const std::size_t n_vertices, const Elements &elements)
      : of_vertex(n_vertices)
    {
      std::vector<unsigned int> &parent = of_vertex;
      std::iota(parent.begin(), parent.end(), 0);
      const auto root = [&](unsigned int v) {
        while (parent[v] != v)
          v = parent[v] = parent[parent[v]];
        return v;
      };
      for (const auto &element : elements)
        for (std::size_t i = 1; i < element.size(); ++i)
          {
            const unsigned int a = root(element[0]), b = root(element[i]);
            parent[std::max(a, b)] = std::min(a, b);
          }
      // A parent precedes its children, so it has its piece's number by their turn.
      for (unsigned int v = 0; v < n_vertices; ++v)
        if (parent[v] == v)
          {
            of_vertex[v] = first_vertices.size();
            first_vertices.push_back(v);
          }
        else
          of_vertex[v] = of_vertex[parent[v]];
    }

    std::size_t
    size() const
    {
      return first_vertices.size();
    }

    /// The piece of each vertex.
    std::vector<unsigned int> of_vertex;
    /// One vertex of each piece.
    std::vector<unsigned int> first_vertices;
  };
} // namespace hb_ns
