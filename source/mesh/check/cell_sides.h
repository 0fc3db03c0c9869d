#pragma once

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The four sides of all cells, sorted so that the two that touch follow each other.
  class CellSides
  {
  public:
    explicit CellSides(const Mesh &mesh);

    std::size_t
    size() const;

    /// The first side with these vertices, or size() if there is none.
    std::size_t
    find(Triangle triangle) const;

    /// Whether the next side has the same vertices.
    bool
    touches_next(std::size_t side) const;

    unsigned int
    cell(std::size_t side) const;

    /// Counter-clockwise seen from outside its cell.
    Triangle
    triangle(std::size_t side) const;

  private:
    struct Side
    {
      /// The two higher vertices; the lowest one is known from the side's place.
      unsigned int middle, highest;
      /// Four times the cell plus the corner that the side faces.
      unsigned int number;

      bool
      operator<(const Side &other) const;
    };

    const std::vector<Tetrahedron> &cells;
    std::vector<Side> sides;
    /// Where the sides with each lowest vertex start.
    std::vector<unsigned int> starts;
    std::vector<bool> touching;
  };

  /// The sides that touch no other. They face outwards if the cells' volumes are
  /// positive.
  std::vector<Triangle>
  boundary_triangles(const Mesh &mesh);
} // namespace hb_ns
