/// @file The Remesher's changes that move a vertex.

#include "remesher.h"

#include <algorithm>
#include <utility>

namespace hb_ns
{
  void
  Remesher::move_vertices()
  {
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (std::exchange(vertices[v].wants_move, false) && !vertices[v].is_fixed &&
          !mesh.around[v].empty())
        {
          move_to_centre(v);
          if (vertices[v].n_regions == 0 &&
              worst_of(mesh.around[v]).tetrahedron < cell_qualities::fair)
            move_off_worst_cell(v);
        }
  }

  bool
  Remesher::move(const unsigned int vertex, const Point &place, Worst least)
  {
    const Point before = std::exchange(mesh.points[vertex], place);
    const auto turns_far = [&](const Tetrahedron &triangle) {
      mesh.points[vertex] = before;
      const Point old_normal = mesh.normal(triangle);
      mesh.points[vertex] = place;
      return !turns_little(old_normal, mesh.normal(triangle));
    };
    trial_qualities.clear();
    for (const unsigned int c : mesh.around[vertex])
      if (const Tetrahedron &cell = mesh.cells[c];
          !(trial_qualities.emplace_back(quality(cell)) > least.of(cell)) ||
          (EditableMesh::is_triangle(cell) && turns_far(cell)))
        {
          mesh.points[vertex] = before;
          return false;
        }

    // The neighbours need not follow a small step.
    constexpr double small_step = 0.08;
    const bool is_far =
      vertices[vertex].size.along(place - before) > small_step * small_step;
    vertices[vertex].has_moved |= is_far;
    for (std::size_t i = 0; i < trial_qualities.size(); ++i)
      {
        qualities[mesh.around[vertex][i]] = trial_qualities[i];
        if (is_far)
          note_change(mesh.cells[mesh.around[vertex][i]]);
      }
    return true;
  }

  void
  Remesher::move_to_centre(const unsigned int v)
  {
    const Vertex &vertex = vertices[v];
    if (vertex.n_regions == 0)
      mesh.find_corners(mesh.around[v], corners);
    else
      mesh.find_boundary_corners(mesh.around[v], corners);

    // Long edges pull more, which evens out the lengths.
    Point pull{};
    double sum = 0;
    for (const unsigned int other : corners)
      if (other != v && (vertex.n_regions < 2 || is_on_line(v, other)))
        {
          const double weight = length(v, other);
          pull += weight * (mesh.points[other] - mesh.points[v]);
          sum += weight;
        }
    const Point step = (1 / sum) * pull;
    constexpr double negligible_step = 0.02;
    if (!(vertex.size.along(step) > negligible_step * negligible_step))
      return;

    const Worst before = worst_of(mesh.around[v]);
    const Worst least{std::min(before.tetrahedron, vertex.n_regions == 0
                                                     ? cell_qualities::good
                                                     : cell_qualities::sliver),
                      std::min(before.triangle, fair_triangle)};
    for (const double share : {1., 0.4})
      if (move(v, onto_boundary(mesh.points[v] + share * step, vertex, mesh.around[v]),
               least))
        return;
  }

  void
  Remesher::move_off_worst_cell(const unsigned int v)
  {
    const Numbers &cells = mesh.around[v];
    const unsigned int worst =
      *std::min_element(cells.begin(), cells.end(), [&](const auto a, const auto b) {
        return qualities[a] < qualities[b];
      });
    Tetrahedron base{};
    std::remove_copy(mesh.cells[worst].begin(), mesh.cells[worst].end(), base.begin(), v);
    Point away = mesh.normal(base);
    if (dot(away, mesh.points[v] - mesh.points[base[0]]) < 0)
      away = -away;

    // The direction that is square to the base, as the sizes measure angles.
    const SymmetricMatrix &size = vertices[v].size;
    const Point direction = size.adjugate().times(away);
    for (const double step : {0.3, 0.12, 0.04})
      if (move(v, mesh.points[v] + step / std::sqrt(size.along(direction)) * direction,
               {qualities[worst], 0}))
        return;
  }
} // namespace hb_ns
