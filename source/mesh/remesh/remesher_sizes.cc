/// @file The Remesher's changes that add and remove vertices.

#include "remesher.h"

#include <algorithm>
#include <limits>

namespace hb_ns
{
  namespace
  {
    /// The halves of an edge that is too long are not too short.
    constexpr double longest_edge = 1.41, shortest_edge = 0.7;
    constexpr double no_bound = std::numeric_limits<double>::infinity();

    bool
    holds(const EditableMesh::Numbers &list, const unsigned int number)
    {
      return std::find(list.begin(), list.end(), number) != list.end();
    }
  } // namespace

  unsigned int
  Remesher::split_long_edges()
  {
    const std::vector<Edge> edges = edges_beyond(0, longest_edge, &Vertex::wants_splits);
    return std::count_if(edges.rbegin(), edges.rend(), [&](const Edge &edge) {
      // A vertex that crowds another would only be collapsed again.
      return split(edge.a, edge.b, edge.length < 2 ? 0.6 : 0.3);
    });
  }

  bool
  Remesher::split(const unsigned int a, const unsigned int b, const double least_distance)
  {
    mesh.find_shell(a, b, shell);
    if (shell.empty() || has_kept_triangle(shell))
      return false;
    Vertex middle{0.5 * (vertices[a].size + vertices[b].size)};
    for (const unsigned int c : shell)
      if (EditableMesh::is_triangle(mesh.cells[c]))
        if (const unsigned int region = EditableMesh::face_of(mesh.cells[c]);
            middle.n_regions == 0 || region != middle.regions[0])
          middle.regions[middle.n_regions++] = region;

    const Point centre = 0.5 * (mesh.points[a] + mesh.points[b]);
    // The boundary's own sizes come first.
    if (middle.n_regions > 0)
      mesh.find_boundary_corners(shell, corners);
    else
      mesh.find_corners(shell, corners);
    for (const unsigned int other : corners)
      if (middle.n_regions < 2 && middle.size.along(mesh.points[other] - centre) <
                                    least_distance * least_distance)
        return false;

    const unsigned int added = mesh.add_vertex(onto_boundary(centre, middle, shell));
    vertices.push_back(middle);
    propose_fan(a, b, added);
    bool is_sound = true;
    for (std::size_t i = 0; i < proposal.size(); ++i)
      if (EditableMesh::is_triangle(proposal[i]))
        is_sound &=
          turns_little(mesh.normal(mesh.cells[shell[i / 2]]), mesh.normal(proposal[i]));
    const double least =
      0.2 * std::min(worst_of(shell).tetrahedron, cell_qualities::fair);
    if (is_sound && judge_proposal({least, 0}))
      {
        accept(shell);
        return true;
      }
    vertices.pop_back();
    mesh.remove_last_vertex();
    return false;
  }

  unsigned int
  Remesher::collapse_short_edges()
  {
    // Moving the vertices will shorten such an edge.
    constexpr double longest = 1.1 * longest_edge;
    const std::vector<Edge> edges =
      edges_beyond(shortest_edge, no_bound, &Vertex::wants_collapses);
    return std::count_if(edges.begin(), edges.end(), [&](const Edge &edge) {
      return collapse(edge.a, edge.b, longest) || collapse(edge.b, edge.a, longest);
    });
  }

  bool
  Remesher::may_join(const unsigned int removed, const unsigned int kept)
  {
    // Whatever touches both ends must touch the edge, inside and on the boundary.
    for (const auto find :
         {&EditableMesh::find_corners, &EditableMesh::find_boundary_corners})
      {
        (mesh.*find)(mesh.around[removed], corners);
        (mesh.*find)(mesh.around[kept], other_corners);
        const std::size_t n_common =
          std::count_if(corners.begin(), corners.end(), [&](const unsigned int vertex) {
            return holds(other_corners, vertex);
          });
        (mesh.*find)(shell, corners);
        if (n_common != corners.size())
          return false;
      }
    return true;
  }

  bool
  Remesher::collapse(const unsigned int removed,
                     const unsigned int kept,
                     const double longest)
  {
    const Vertex &vertex = vertices[removed];
    if (vertex.is_fixed || vertex.n_regions > vertices[kept].n_regions)
      return false;
    mesh.find_shell(removed, kept, shell);
    mesh.find_corners(shell, corners);
    // A vertex stays within its regions.
    if (shell.empty() || std::count_if(corners.begin(), corners.end(),
                                       EditableMesh::is_outside) != vertex.n_regions)
      return false;

    ball = mesh.around[removed];
    const bool is_inside = vertex.n_regions == 0;
    if (is_inside)
      mesh.find_corners(ball, corners);
    else
      mesh.find_boundary_corners(ball, corners);
    for (const unsigned int other : corners)
      if (const double stretched = length(kept, other);
          stretched > longest && other != removed && stretched > length(removed, other))
        return false;

    proposal.clear();
    for (const unsigned int c : ball)
      if (const Tetrahedron &cell = mesh.cells[c]; !EditableMesh::has(cell, kept))
        {
          proposal.push_back(EditableMesh::exchanged(cell, removed, kept));
          if (EditableMesh::is_triangle(cell) &&
              !turns_little(mesh.normal(cell), mesh.normal(proposal.back())))
            return false;
        }
    const Worst before = worst_of(ball);
    const double fair = is_inside ? cell_qualities::fair : cell_qualities::sliver;
    if (proposal.empty() ||
        !judge_proposal({std::min(fair, 1.01 * before.tetrahedron),
                         std::min(fair_triangle, before.triangle)}) ||
        !may_join(removed, kept))
      return false;
    accept(ball);
    return true;
  }

  void
  Remesher::mend_slivers()
  {
    const auto is_sliver = [&](const unsigned int c) {
      return !mesh.is_removed(c) && !EditableMesh::is_triangle(mesh.cells[c]) &&
             qualities[c] < cell_qualities::sliver && !is_held(mesh.cells[c]);
    };
    const auto any_edge = [](const Tetrahedron cell, const auto &change) {
      for (const unsigned int a : cell)
        for (const unsigned int b : cell)
          if (a != b && change(a, b))
            return true;
      return false;
    };
    const auto collapse_inside = [&](const unsigned int a, const unsigned int b) {
      return vertices[a].n_regions == 0 && collapse(a, b, 2 * longest_edge);
    };
    // The new vertex is free to move off the boundary, which the ends are not.
    const auto split_inside = [&](const unsigned int a, const unsigned int b) {
      mesh.find_shell(a, b, shell);
      mesh.find_boundary_corners(shell, corners);
      if (vertices[a].n_regions == 0 || vertices[b].n_regions == 0 || !corners.empty() ||
          !split(a, b, 0))
        return false;
      move_to_centre(vertices.size() - 1);
      move_off_worst_cell(vertices.size() - 1);
      return true;
    };
    for (unsigned int c = 0, n_cells = mesh.cells.size(); c < n_cells; ++c)
      if (is_sliver(c) && !any_edge(mesh.cells[c], collapse_inside))
        any_edge(mesh.cells[c], split_inside);
  }
} // namespace hb_ns
