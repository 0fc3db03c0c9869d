/// @file What all of the Remesher's changes share.

#include "remesher.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  Remesher::Remesher(const MeshPiece &start,
                     const BoundaryShape &shape,
                     const SizeField &field,
                     const Walls walls)
    : mesh(start.mesh)
    , shape(shape)
    , field(field)
    , walls(walls)
    , vertices(start.mesh.vertices.size())
    , qualities(mesh.cells.size())
  {
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (start.is_free[v])
        classify(v);
      else
        vertices[v].is_fixed = vertices[v].is_held = true;
  }

  void
  Remesher::classify(const unsigned int v)
  {
    Vertex &vertex = vertices[v];
    mesh.find_corners(mesh.around[v], corners);
    for (const unsigned int corner : corners)
      if (EditableMesh::is_outside(corner) && vertex.n_regions++ < 2)
        vertex.regions[vertex.n_regions - 1] = EditableMesh::face_of({0, 0, 0, corner});
    vertex.is_fixed = vertex.n_regions > 2 || has_kept_triangle(mesh.around[v]);
    if (vertex.n_regions != 2 || vertex.is_fixed)
      return;

    // The corners of a line stay.
    std::vector<Point> arms;
    mesh.find_boundary_corners(mesh.around[v], corners);
    for (const unsigned int other : corners)
      if (other != v && is_on_line(v, other))
        arms.push_back(unit(mesh.points[other] - mesh.points[v]));
    constexpr double cosine_of_corner = -0.6;
    vertex.is_fixed = arms.size() != 2 || dot(arms[0], arms[1]) > cosine_of_corner;
  }

  bool
  Remesher::is_on_line(const unsigned int a, const unsigned int b) const
  {
    std::optional<unsigned int> first_side;
    for (const unsigned int c : mesh.around[a])
      if (const Tetrahedron &cell = mesh.cells[c];
          EditableMesh::is_triangle(cell) && EditableMesh::has(cell, b))
        {
          if (first_side)
            return cell[3] != *first_side;
          first_side = cell[3];
        }
    return false;
  }

  void
  Remesher::update_sizes()
  {
    // Cells up to twice as wide still fit the wall's triangles.
    const double inner_share = walls == Walls::remeshed_first ? 0.3 : 1;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (vertices[v].has_moved && !mesh.around[v].empty())
        vertices[v].size =
          (vertices[v].n_regions == 0 ? inner_share : 1) * field(mesh.points[v]);
    const auto has_moved = [&](const unsigned int v) {
      return !EditableMesh::is_outside(v) && vertices[v].has_moved;
    };
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (std::any_of(mesh.cells[c].begin(), mesh.cells[c].end(), has_moved))
        qualities[c] = quality(mesh.cells[c]);
    for (Vertex &vertex : vertices)
      vertex.has_moved = false;
  }

  double
  Remesher::length(const unsigned int a, const unsigned int b) const
  {
    return std::sqrt(
      (vertices[a].size + vertices[b].size).along(mesh.points[a] - mesh.points[b]) / 2);
  }

  std::vector<Remesher::Edge>
  Remesher::edges_beyond(const double shortest,
                         const double longest,
                         bool Vertex::*const want)
  {
    std::vector<Edge> edges;
    for (unsigned int a = 0; a < vertices.size(); ++a)
      if (vertices[a].*want && !vertices[a].is_held)
        {
          mesh.find_corners(mesh.around[a], corners);
          for (const unsigned int b : corners)
            if (!EditableMesh::is_outside(b) && (b < a || !(vertices[b].*want)) &&
                !vertices[b].is_held)
              if (const double own = length(a, b); own < shortest || own > longest)
                edges.push_back({own, a, b});
        }
    for (Vertex &vertex : vertices)
      vertex.*want = false;
    std::stable_sort(edges.begin(), edges.end(),
                     [](const Edge &a, const Edge &b) { return a.length < b.length; });
    return edges;
  }

  double
  Remesher::quality(const Tetrahedron &cell) const
  {
    const auto [a, b, c, d] = cell;
    const Point ab = mesh.points[b] - mesh.points[a];
    const Point ac = mesh.points[c] - mesh.points[a];
    // Its scale does not matter.
    SymmetricMatrix size = vertices[a].size + vertices[b].size + vertices[c].size;
    if (EditableMesh::is_triangle(cell))
      {
        const double twice_area = std::sqrt(size.adjugate().along(cross(ab, ac)));
        return 2 * std::sqrt(3.) * twice_area /
               (size.along(ab) + size.along(ac) + size.along(ac - ab));
      }
    size += vertices[d].size;
    const Point ad = mesh.points[d] - mesh.points[a];
    const double mean_square =
      (3 * (size.along(ab) + size.along(ac) + size.along(ad)) -
       2 * (dot(ab + ac, size.times(ad)) + dot(ab, size.times(ac)))) /
      6;
    return dot(cross(ab, ac), ad) *
           std::sqrt(2 * size.determinant() / (mean_square * mean_square * mean_square));
  }

  Remesher::Worst
  Remesher::worst_of(const Numbers &cells) const
  {
    Worst worst;
    for (const unsigned int cell : cells)
      worst.of(mesh.cells[cell]) = std::min(worst.of(mesh.cells[cell]), qualities[cell]);
    return worst;
  }

  std::optional<Remesher::Worst>
  Remesher::judge_proposal(Worst least) const
  {
    // Below this, rounding could pass a cell that is inverted.
    least.tetrahedron = std::max(least.tetrahedron, 1e-6);
    Worst worst;
    for (const Tetrahedron &cell : proposal)
      {
        const double own = quality(cell);
        if (!(own > least.of(cell)) || is_held(cell))
          return std::nullopt;
        worst.of(cell) = std::min(worst.of(cell), own);
      }
    return worst;
  }

  bool
  Remesher::is_held(const Tetrahedron &cell) const
  {
    return std::any_of(cell.begin(), cell.end(), [&](const unsigned int v) {
      return !EditableMesh::is_outside(v) && vertices[v].is_held;
    });
  }

  bool
  Remesher::has_kept_triangle(const Numbers &cells) const
  {
    return walls == Walls::kept &&
           std::any_of(cells.begin(), cells.end(), [&](const unsigned int c) {
             return EditableMesh::is_triangle(mesh.cells[c]) &&
                    !shape.regions[EditableMesh::face_of(mesh.cells[c])].is_cap;
           });
  }

  bool
  Remesher::turns_little(const Point &old_normal, const Point &new_normal)
  {
    constexpr double cosine_of_40_degrees = 0.766;
    return dot(old_normal, new_normal) >
           cosine_of_40_degrees * norm(old_normal) * norm(new_normal);
  }

  Point
  Remesher::onto_boundary(const Point &point,
                          const Vertex &vertex,
                          const Numbers &cells) const
  {
    if (vertex.n_regions != 1)
      return vertex.n_regions == 0
               ? point
               : shape.project(point, vertex.regions[0], vertex.regions[1]);
    Point facing{};
    for (const unsigned int c : cells)
      if (EditableMesh::is_triangle(mesh.cells[c]))
        facing += mesh.normal(mesh.cells[c]);
    return shape.project(point, vertex.regions[0], facing);
  }

  void
  Remesher::propose_fan(const unsigned int a,
                        const unsigned int b,
                        const unsigned int apex)
  {
    proposal.clear();
    for (const unsigned int cell : shell)
      if (!EditableMesh::has(mesh.cells[cell], apex))
        for (const unsigned int end : {a, b})
          proposal.push_back(EditableMesh::exchanged(mesh.cells[cell], end, apex));
  }

  void
  Remesher::accept(const Numbers &old_cells)
  {
    const Numbers &added = mesh.replace(old_cells, proposal);
    qualities.resize(mesh.cells.size());
    for (const unsigned int cell : added)
      {
        qualities[cell] = quality(mesh.cells[cell]);
        note_change(mesh.cells[cell]);
      }
  }

  void
  Remesher::note_change(const Tetrahedron &cell)
  {
    for (const unsigned int corner : cell)
      if (!EditableMesh::is_outside(corner))
        {
          Vertex &vertex = vertices[corner];
          vertex.wants_move = vertex.wants_swaps = vertex.wants_splits =
            vertex.wants_collapses = true;
        }
  }
} // namespace hb_ns
