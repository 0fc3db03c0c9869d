#include "cell_sides.h"

#include "mesh/geometry.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace hb_ns
{
  namespace
  {
    Triangle
    side_opposite(const Tetrahedron &cell, const unsigned int corner)
    {
      constexpr unsigned int corners[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
      return {cell[corners[corner][0]], cell[corners[corner][1]],
              cell[corners[corner][2]]};
    }
  } // namespace

  inline bool
  CellSides::Side::operator<(const Side &other) const
  {
    return std::tie(middle, highest, number) <
           std::tie(other.middle, other.highest, other.number);
  }

  CellSides::CellSides(const Mesh &mesh)
    : cells(mesh.cells)
    , sides(4 * cells.size())
    , starts(mesh.vertices.size() + 1)
    , touching(sides.size())
  {
    // A counting sort by the lowest vertex leaves only some twenty sides to compare.
    for (const Tetrahedron &cell : cells)
      for (unsigned int corner = 0; corner < 4; ++corner)
        ++starts[ascending(side_opposite(cell, corner))[0] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    std::vector<unsigned int> next = starts;
    for (unsigned int number = 0; number < sides.size(); ++number)
      {
        const Triangle key = ascending(side_opposite(cells[number / 4], number % 4));
        sides[next[key[0]]++] = {key[1], key[2], number};
      }
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      {
        std::sort(sides.begin() + starts[v], sides.begin() + starts[v + 1]);
        for (std::size_t s = starts[v]; s + 1 < starts[v + 1]; ++s)
          touching[s] = sides[s].middle == sides[s + 1].middle &&
                        sides[s].highest == sides[s + 1].highest;
      }
  }

  std::size_t
  CellSides::size() const
  {
    return sides.size();
  }

  std::size_t
  CellSides::find(Triangle triangle) const
  {
    triangle = ascending(triangle);
    if (triangle[2] >= starts.size() - 1)
      return size();
    const auto end = sides.begin() + starts[triangle[0] + 1];
    const auto side = std::lower_bound(sides.begin() + starts[triangle[0]], end,
                                       Side{triangle[1], triangle[2], 0});
    const bool found =
      side != end && side->middle == triangle[1] && side->highest == triangle[2];
    return found ? side - sides.begin() : size();
  }

  bool
  CellSides::touches_next(const std::size_t side) const
  {
    return touching[side];
  }

  unsigned int
  CellSides::cell(const std::size_t side) const
  {
    return sides[side].number / 4;
  }

  Triangle
  CellSides::triangle(const std::size_t side) const
  {
    return side_opposite(cells[cell(side)], sides[side].number % 4);
  }

  std::vector<Triangle>
  boundary_triangles(const Mesh &mesh)
  {
    const CellSides sides(mesh);
    std::vector<Triangle> triangles;
    for (std::size_t s = 0; s < sides.size(); s += sides.touches_next(s) ? 2 : 1)
      if (!sides.touches_next(s))
        triangles.push_back(sides.triangle(s));
    return triangles;
  }
} // namespace hb_ns
