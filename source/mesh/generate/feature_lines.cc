#include "feature_lines.h"

#include <map>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// Of 65 degrees, so that a tube with six flat sides counts as round.
    constexpr double crease_cosine = 0.42;

    /// The other ends of the edges at each vertex.
    using LineGraph = std::map<unsigned int, std::set<unsigned int>>;

    LineGraph
    feature_edges(const Surface &surface, const bool sharp_edges)
    {
      const Neighbours neighbours = neighbours_of(surface);
      std::vector<bool> is_on_flat_face(neighbours.size());
      for (const Piece &piece : pieces_of(surface, neighbours, true))
        if (is_flat(surface, piece))
          for (const unsigned int triangle : piece)
            is_on_flat_face[triangle] = true;

      const double least_height = surface.negligible_height();
      const auto is_crease = [&](const unsigned int a, const unsigned int b) {
        const Point first = surface.area_vector(a), second = surface.area_vector(b);
        return dot(first, second) < crease_cosine * norm(first) * norm(second) &&
               std::min(surface.height(a), surface.height(b)) > least_height;
      };
      LineGraph graph;
      for (unsigned int t = 0; t < neighbours.size(); ++t)
        for (unsigned int i = 0; i < 3; ++i)
          {
            const unsigned int other = neighbours[t][i];
            const bool is_border = surface.part_of[t] != surface.part_of[other];
            if (surface.is_on_cap(t)
                  ? is_border
                  : sharp_edges &&
                      ((is_border && is_on_flat_face[t]) || is_crease(t, other)))
              {
                const unsigned int a = surface.triangles[t][i];
                const unsigned int b = surface.triangles[t][(i + 1) % 3];
                graph[a].insert(b);
                graph[b].insert(a);
              }
          }
      return graph;
    }

    /// CGAL protects such a bend only if it is told that it is a corner.
    bool
    is_acute(const Point &before, const Point &bend, const Point &after)
    {
      return dot(before - bend, after - bend) >
             0.2 * norm(before - bend) * norm(after - bend);
    }

    void
    remove_edge(LineGraph &graph, const unsigned int a, const unsigned int b)
    {
      graph[a].erase(b);
      graph[b].erase(a);
    }

    void
    prune_loose_ends(LineGraph &graph)
    {
      for (const auto &start : graph)
        for (unsigned int end = start.first; graph[end].size() == 1;)
          {
            const unsigned int next = *graph[end].begin();
            remove_edge(graph, end, next);
            end = next;
          }
    }
  } // namespace

  std::vector<Polyline>
  feature_lines(const Surface &surface, const bool sharp_edges)
  {
    LineGraph graph = feature_edges(surface, sharp_edges);
    prune_loose_ends(graph);
    std::set<unsigned int> corners;
    for (const auto &[vertex, others] : graph)
      if (others.size() > 2 ||
          (others.size() == 2 &&
           is_acute(surface.points[*others.begin()], surface.points[vertex],
                    surface.points[*others.rbegin()])))
        corners.insert(vertex);

    std::vector<Polyline> lines;
    const auto follow_all = [&](const unsigned int start) {
      while (!graph[start].empty())
        {
          Polyline &line = lines.emplace_back(1, start);
          unsigned int end = start;
          do
            {
              const unsigned int next = *graph[end].begin();
              remove_edge(graph, end, next);
              line.push_back(end = next);
            }
          while (end != start && corners.count(end) == 0);
        }
    };
    for (const unsigned int corner : corners)
      follow_all(corner);
    for (const auto &vertex : graph)
      follow_all(vertex.first);
    return lines;
  }
} // namespace hb_ns
