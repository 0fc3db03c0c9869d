#pragma once

#include <hb_ns/mesh/mesh.h>

#include <algorithm>

namespace hb_ns
{
  /**
   * Tetrahedra that can be exchanged for others. Each boundary triangle is a cell too,
   * whose last corner is a vertex outside that stands for its face. So the cells around
   * any edge form a closed ring, and one operation serves the volume and the boundary.
   */
  class EditableMesh
  {
  public:
    using Numbers = std::vector<unsigned int>;

    /// Its faces must close it.
    explicit EditableMesh(const Mesh &mesh);

    /// The vertices keep their numbers, so some may be unused.
    Mesh
    as_mesh() const;

    static bool
    is_outside(const unsigned int vertex)
    {
      return vertex >= first_outside;
    }

    static bool
    is_triangle(const Tetrahedron &cell)
    {
      return is_outside(cell[3]);
    }

    static unsigned int
    face_of(const Tetrahedron &triangle)
    {
      return triangle[3] - first_outside;
    }

    static bool
    has(const Tetrahedron &cell, const unsigned int vertex)
    {
      return std::count(cell.begin(), cell.end(), vertex) > 0;
    }

    static Tetrahedron
    exchanged(Tetrahedron cell, const unsigned int old_vertex, const unsigned int vertex)
    {
      for (unsigned int &corner : cell)
        corner = corner == old_vertex ? vertex : corner;
      return cell;
    }

    bool
    is_removed(const unsigned int cell) const
    {
      return is_outside(cells[cell][0]);
    }

    /// Of a triangle, outwards and as long as twice its area.
    Point
    normal(const Tetrahedron &triangle) const
    {
      return cross(points[triangle[1]] - points[triangle[0]],
                   points[triangle[2]] - points[triangle[0]]);
    }

    unsigned int
    add_vertex(const Point &point);

    /// It must have no cells.
    void
    remove_last_vertex();

    /// The cells that have both vertices.
    void
    find_shell(unsigned int a, unsigned int b, Numbers &shell) const;

    /// The corners of some cells, each once.
    void
    find_corners(const Numbers &some_cells, Numbers &corners) const;

    /// The same for the triangles among them, without the vertices outside.
    void
    find_boundary_corners(const Numbers &some_cells, Numbers &corners) const;

    /// Returns the numbers of the new cells, which hold until the next call.
    const Numbers &
    replace(const Numbers &old_cells, const std::vector<Tetrahedron> &new_cells);

    std::vector<Point> points;
    /// With gaps.
    std::vector<Tetrahedron> cells;
    /// The cells at each vertex; none if it has been removed.
    std::vector<Numbers> around;

  private:
    static constexpr unsigned int first_outside = 1U << 31;

    /// Adds a vertex to a list with room, unless that has been done in this search.
    /// Returns its new end.
    inline Numbers::iterator
    list_once(unsigned int vertex,
              unsigned int search,
              Numbers::iterator first,
              Numbers::iterator end) const;

    /// Its source and its faces, without their triangles.
    Mesh outline;
    Numbers gaps, added;
    /// By vertex: the last search that has listed it.
    mutable Numbers listed_in;
    mutable unsigned int n_searches = 0;
  };
} // namespace hb_ns
