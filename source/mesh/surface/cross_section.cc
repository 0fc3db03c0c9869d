#include "cross_section.h"

#include "mesh/geometry.h"
#include "mesh/remesh/symmetric_matrix.h"

#include <unordered_map>

namespace hb_ns
{
  namespace
  {
    /// The mean of n n^T along the loop, for the wall's unit normal n.
    SymmetricMatrix
    spread_of_normals(const CrossSection &section, const Surface &surface)
    {
      SymmetricMatrix sum;
      double length = 0;
      Point before = section.loop.back().place;
      for (const auto &[triangle, edge, place] : section.loop)
        {
          const Point normal = unit(surface.area_vector(triangle));
          sum += norm(place - before) * SymmetricMatrix::outer(normal, normal);
          length += norm(place - before);
          before = place;
        }
      return (1 / length) * sum;
    }

    void
    measure_loop(CrossSection &section, const Point &inside, const Surface &surface)
    {
      Point moment = {}, before = section.loop.back().place - inside;
      double length = 0;
      for (const CrossSection::Crossing &crossing : section.loop)
        {
          const Point place = crossing.place - inside;
          const double area = 0.5 * dot(cross(place, before), section.normal);
          section.area += area;
          moment += area / 3 * (place + before);
          length += norm(place - before);
          section.meets_cap = section.meets_cap || surface.is_on_cap(crossing.triangle);
          before = place;
        }
      section.centre = inside + (1 / section.area) * moment;
      section.roundness = 4 * pi * section.area / (length * length);
      section.lean = std::sqrt(spread_of_normals(section, surface).along(section.normal));
    }
  } // namespace

  Slicer::Slicer(const Surface &surface)
    : surface(surface)
    , neighbours(neighbours_of(surface))
    , tree(surface.points, surface.triangles)
  {
  }

  std::optional<CrossSection>
  Slicer::through(const Point &point, const Point &normal) const
  {
    const auto [right, up] = axes_across(normal);
    // Oblique, since voxels and CAD models put their edges along the axes.
    const auto hit = tree.first_hit(point, 0.83 * right + 0.56 * up, no_triangle);
    if (!hit)
      return std::nullopt;
    CrossSection section;
    section.normal = normal;
    unsigned int triangle = hit->triangle;
    do
      {
        if (triangle >= several_triangles || section.loop.size() > neighbours.size())
          return std::nullopt;
        const auto corner = [&](const unsigned int i) -> const Point & {
          return surface.points[surface.triangles[triangle][i % 3]];
        };
        const auto height = [&](const unsigned int i) {
          return dot(corner(i) - point, normal);
        };
        unsigned int edge = 0;
        while (edge < 3 && !(height(edge) > 0 && height(edge + 1) <= 0))
          ++edge;
        if (edge == 3)
          return std::nullopt;
        const double share = height(edge) / (height(edge) - height(edge + 1));
        section.loop.push_back(
          {triangle, edge, corner(edge) + share * (corner(edge + 1) - corner(edge))});
        triangle = neighbours[triangle][edge];
      }
    while (triangle != hit->triangle);
    measure_loop(section, point, surface);
    if (!(section.area > 0))
      return std::nullopt;
    return section;
  }

  std::optional<CrossSection>
  Slicer::square_through(const Point &point, const Point &direction) const
  {
    std::optional<CrossSection> best = through(point, direction);
    for (unsigned int round = 0; best && round < 5; ++round)
      {
        Point normal = PrincipalAxes(spread_of_normals(*best, surface)).directions[0];
        if (dot(normal, direction) < 0)
          normal = -normal;
        const std::optional<CrossSection> other = through(point, normal);
        if (!other || dot(normal, direction) < 0.5 || other->lean >= best->lean ||
            other->area > 1.1 * best->area)
          break;
        best = other;
      }
    // A plane through a ring of vertices would give a loop with edges of no length.
    return best ? through(point + 1e-3 * best->radius() * best->normal, best->normal)
                : best;
  }

  std::optional<Piece>
  Slicer::smaller_side(const CrossSection &section) const
  {
    constexpr unsigned int on_loop = 2;
    std::unordered_map<unsigned int, unsigned int> side_of;
    for (const CrossSection::Crossing &crossing : section.loop)
      side_of[crossing.triangle] = on_loop;
    std::array<Piece, 2> sides;
    const auto reach = [&](const unsigned int triangle, const unsigned int side) {
      const auto [entry, is_new] = side_of.emplace(triangle, side);
      if (is_new)
        sides[side].push_back(triangle);
      return entry->second != 1 - side;
    };
    for (const auto &[triangle, edge, place] : section.loop)
      {
        // The edge that the loop does not cross lies on the side of this corner.
        const Point &third = surface.points[surface.triangles[triangle][(edge + 2) % 3]];
        const bool is_above = dot(third - place, section.normal) > 0;
        reach(neighbours[triangle][(edge + (is_above ? 2 : 1)) % 3], is_above ? 1 : 0);
      }
    for (std::size_t next = 0;; ++next)
      for (const unsigned int side : {0, 1})
        {
          if (next == sides[side].size())
            return sides[side];
          for (const unsigned int other : neighbours[sides[side][next]])
            if (other >= several_triangles || !reach(other, side))
              return std::nullopt;
        }
  }
} // namespace hb_ns
