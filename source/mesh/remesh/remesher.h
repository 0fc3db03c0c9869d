#pragma once

#include "editable_mesh.h"
#include "mesh_piece.h"
#include "remesh.h"

namespace hb_ns
{
  /**
   * The local changes that remesh() is made of. Each is tried, and made only if the
   * cells stay valid and good enough. Lengths and qualities are those that the sizes
   * measure.
   */
  class Remesher
  {
  public:
    Remesher(const MeshPiece &start,
             const BoundaryShape &shape,
             const SizeField &field,
             Walls walls);

    /// Asks the field again where vertices are new or have moved.
    void
    update_sizes();

    /// These two return how many changes they have made.
    unsigned int
    split_long_edges();

    unsigned int
    collapse_short_edges();

    void
    swap_edges();

    void
    move_vertices();

    /// Removes or opens the flat cells that swaps and moves have left.
    void
    mend_slivers();

    EditableMesh mesh;

  private:
    using Numbers = EditableMesh::Numbers;

    struct Vertex
    {
      SymmetricMatrix size;
      /// Those that it lies on: none inside, two on a line.
      unsigned int n_regions = 0;
      std::array<unsigned int, 2> regions{};
      bool is_fixed = false;
      /// Whether it is on the rim of the piece, where no cell may be replaced.
      bool is_held = false;
      bool has_moved = true;
      /// Whether its cells have changed since it was last tried for each of these.
      bool wants_move = true;
      bool wants_swaps = true;
      bool wants_splits = true;
      bool wants_collapses = true;
    };

    struct Edge
    {
      double length;
      unsigned int a, b;
    };

    /// The lowest qualities among some cells.
    struct Worst
    {
      double tetrahedron = 1;
      double triangle = 1;

      /// That for cells of this kind.
      double &
      of(const Tetrahedron &cell)
      {
        return EditableMesh::is_triangle(cell) ? triangle : tetrahedron;
      }
    };

    void
    classify(unsigned int vertex);

    /// Whether an edge lies between two regions of the boundary.
    bool
    is_on_line(unsigned int a, unsigned int b) const;

    double
    length(unsigned int a, unsigned int b) const;

    /// Those outside the bounds, from short to long, at the vertices that `want` a try.
    std::vector<Edge>
    edges_beyond(double shortest, double longest, bool Vertex::*want);

    /// 1 if it is regular, and not above 0 if it is inverted.
    double
    quality(const Tetrahedron &cell) const;

    Worst
    worst_of(const Numbers &cells) const;

    /// Of the `proposal`, or nothing as soon as a cell is not above `least`.
    std::optional<Worst>
    judge_proposal(Worst least) const;

    bool
    is_held(const Tetrahedron &cell) const;

    /// Whether there is a triangle of a wall that is to be kept among the cells.
    bool
    has_kept_triangle(const Numbers &cells) const;

    /// Whether a triangle faces about the same way as the one that it replaces.
    static bool
    turns_little(const Point &old_normal, const Point &new_normal);

    /// `cells` are those around the vertex.
    Point
    onto_boundary(const Point &point, const Vertex &vertex, const Numbers &cells) const;

    /// Proposes the cells that join `apex` to the outside of the `shell` of edge a-b.
    void
    propose_fan(unsigned int a, unsigned int b, unsigned int apex);

    /// Puts the `proposal` in place of some cells.
    void
    accept(const Numbers &old_cells);

    void
    note_change(const Tetrahedron &cell);

    /// `least_distance` is that from the new vertex to its neighbours.
    bool
    split(unsigned int a, unsigned int b, double least_distance);

    /// Whether the mesh is still a manifold after joining the ends of the `shell`'s edge.
    bool
    may_join(unsigned int removed, unsigned int kept);

    /// No new edge may pass `longest`, and the worst cell must be fair or improve.
    bool
    collapse(unsigned int removed, unsigned int kept, double longest);

    bool
    swap_inner_edge(unsigned int a, unsigned int b);

    bool
    swap_boundary_edge(unsigned int a, unsigned int b);

    bool
    swap_side(unsigned int cell, unsigned int opposite_corner);

    bool
    move(unsigned int vertex, const Point &place, Worst least);

    void
    move_to_centre(unsigned int vertex);

    void
    move_off_worst_cell(unsigned int vertex);

    const BoundaryShape &shape;
    const SizeField &field;
    const Walls walls;
    std::vector<Vertex> vertices;
    /// By cell.
    std::vector<double> qualities;

    /// Work space.
    Numbers shell, ball, corners, other_corners;
    std::vector<Tetrahedron> proposal;
    std::vector<double> trial_qualities;
  };

  /// Qualities below which a cell is worth improving, and to which it may fall if the
  /// sizes or the boundary gain by it.
  namespace cell_qualities
  {
    inline constexpr double good = 0.5, fair = 0.25, sliver = 0.1;
  } // namespace cell_qualities

  inline constexpr double fair_triangle = 0.5;
} // namespace hb_ns
