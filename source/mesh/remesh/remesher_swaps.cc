/// @file The Remesher's changes that join the same vertices in another way.

#include "remesher.h"

#include <algorithm>
#include <utility>

namespace hb_ns
{
  namespace
  {
    /// A smaller gain is not worth a change, and could be undone by rounding.
    constexpr double least_gain = 1.02;
  } // namespace

  void
  Remesher::swap_edges()
  {
    std::vector<bool> has_changed(vertices.size());
    for (unsigned int v = 0; v < vertices.size(); ++v)
      has_changed[v] = std::exchange(vertices[v].wants_swaps, false);
    const auto is_due = [&](const unsigned int c) {
      return !mesh.is_removed(c) && !is_held(mesh.cells[c]) &&
             std::any_of(mesh.cells[c].begin(), mesh.cells[c].end(), [&](const auto v) {
               return !EditableMesh::is_outside(v) && has_changed[v];
             });
    };
    const auto improve_triangle = [&](const Tetrahedron cell) {
      for (unsigned int i = 0; i < 3; ++i)
        if (cell[i] < cell[(i + 1) % 3] && swap_boundary_edge(cell[i], cell[(i + 1) % 3]))
          return true;
      return false;
    };
    const auto improve_tetrahedron = [&](const unsigned int c) {
      const Tetrahedron cell = mesh.cells[c];
      for (unsigned int i = 0; i < 4; ++i)
        for (unsigned int j = 0; j < i; ++j)
          if (swap_inner_edge(cell[i], cell[j]))
            return true;
      return std::any_of(cell.begin(), cell.end(),
                         [&](const unsigned int corner) { return swap_side(c, corner); });
    };

    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (is_due(c) && EditableMesh::is_triangle(mesh.cells[c]))
        improve_triangle(mesh.cells[c]);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (qualities[c] < cell_qualities::good && is_due(c) &&
          !EditableMesh::is_triangle(mesh.cells[c]))
        improve_tetrahedron(c);
  }

  bool
  Remesher::swap_inner_edge(const unsigned int a, const unsigned int b)
  {
    // A fan from one corner seldom improves a larger ring.
    constexpr std::size_t largest_ring = 6;
    mesh.find_shell(a, b, shell);
    if (shell.size() > largest_ring)
      return false;
    mesh.find_corners(shell, corners);
    if (std::any_of(corners.begin(), corners.end(), EditableMesh::is_outside))
      return false;

    double best = least_gain * worst_of(shell).tetrahedron;
    std::optional<unsigned int> best_apex;
    for (const unsigned int apex : corners)
      if (apex != a && apex != b)
        {
          propose_fan(a, b, apex);
          if (const std::optional<Worst> after = judge_proposal({best, 0}))
            {
              best = after->tetrahedron;
              best_apex = apex;
            }
          // All fans of three corners are the same.
          if (shell.size() == 3)
            break;
        }
    if (!best_apex)
      return false;
    propose_fan(a, b, *best_apex);
    accept(shell);
    return true;
  }

  bool
  Remesher::swap_boundary_edge(const unsigned int a, const unsigned int b)
  {
    mesh.find_shell(a, b, shell);
    if (is_on_line(a, b) || has_kept_triangle(shell))
      return false;
    std::vector<Point> normals;
    corners.clear();
    for (const unsigned int c : shell)
      if (const Tetrahedron &cell = mesh.cells[c]; EditableMesh::is_triangle(cell))
        {
          normals.push_back(mesh.normal(cell));
          corners.push_back(cell[0] + cell[1] + cell[2] - a - b);
        }
    if (corners.size() != 2)
      return false;
    // A single cell at the edge goes, and uncovers the other diagonal.
    mesh.find_shell(corners[0], corners[1], ball);
    mesh.find_boundary_corners(ball, other_corners);
    if (shell.size() == 3 ? !other_corners.empty() : !ball.empty())
      return false;

    const Worst before = worst_of(shell);
    const Worst least{std::min(before.tetrahedron, 0.5 * cell_qualities::sliver),
                      least_gain * before.triangle};
    const auto keeps_shape = [&](const Tetrahedron &cell) {
      return !EditableMesh::is_triangle(cell) ||
             (turns_little(normals[0], mesh.normal(cell)) &&
              turns_little(normals[1], mesh.normal(cell)));
    };
    for (const unsigned int apex : corners)
      {
        propose_fan(a, b, apex);
        if (judge_proposal(least) &&
            std::all_of(proposal.begin(), proposal.end(), keeps_shape))
          {
            accept(shell);
            return true;
          }
      }
    return false;
  }

  bool
  Remesher::swap_side(const unsigned int cell, const unsigned int opposite_corner)
  {
    Triangle side{};
    std::remove_copy(mesh.cells[cell].begin(), mesh.cells[cell].end(), side.begin(),
                     opposite_corner);
    const Numbers &near = mesh.around[side[0]];
    const unsigned int beyond =
      *std::find_if(near.begin(), near.end(), [&](const auto c) {
        return c != cell && EditableMesh::has(mesh.cells[c], side[1]) &&
               EditableMesh::has(mesh.cells[c], side[2]);
      });
    if (EditableMesh::is_triangle(mesh.cells[beyond]))
      return false;
    proposal.clear();
    for (const unsigned int corner : side)
      proposal.push_back(
        EditableMesh::exchanged(mesh.cells[beyond], corner, opposite_corner));
    shell = {cell, beyond};
    if (!judge_proposal({least_gain * worst_of(shell).tetrahedron, 0}))
      return false;
    accept(shell);
    return true;
  }
} // namespace hb_ns
