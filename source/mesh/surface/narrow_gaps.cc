#include "narrow_gaps.h"

#include "base/graph.h"
#include "mesh/geometry.h"
#include "search.h"
#include "smooth.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// How far each vertex should move along its normal.
    class GapGauge
    {
    public:
      explicit GapGauge(const Surface &surface)
        : shifts(surface.points.size())
        , surface(surface)
        , tree(surface.points, surface.triangles)
      {
      }

      /// Returns whether the triangle lies at a narrow gap.
      bool
      measure(const unsigned int triangle, const double least_gap)
      {
        for (const double side : {1, -1})
          if (const auto hit = look(triangle, side);
              hit && hit->distance < least_gap && are_opposed(triangle, hit->triangle))
            {
              const double own_room = room_behind(triangle, side, least_gap),
                           other_room = room_behind(hit->triangle, side, least_gap);
              // A little too far, so that the rounds come to an end.
              const double lack = 1.3 * least_gap - hit->distance;
              ask(triangle, -side * lack * own_room / (own_room + other_room), own_room);
              ask(hit->triangle, -side * lack * other_room / (own_room + other_room),
                  other_room);
              return true;
            }
        return false;
      }

      std::vector<double> shifts;

    private:
      std::optional<TriangleTree::Find>
      look(const unsigned int triangle, const double side) const
      {
        return tree.first_hit(surface.centre(triangle),
                              side * surface.area_vector(triangle), triangle);
      }

      bool
      are_opposed(const unsigned int triangle, const unsigned int other) const
      {
        return !surface.is_on_cap(other) && dot(unit(surface.area_vector(triangle)),
                                                unit(surface.area_vector(other))) < -0.5;
      }

      double
      room_behind(const unsigned int triangle,
                  const double side,
                  const double least_gap) const
      {
        const double plenty = 200 * least_gap;
        const auto hit = look(triangle, -side);
        return hit ? std::clamp(hit->distance, 0.01 * least_gap, plenty) : plenty;
      }

      void
      ask(const unsigned int triangle, const double wanted, const double room)
      {
        const double shift = std::clamp(wanted, -0.2 * room, 0.2 * room);
        for (const unsigned int vertex : surface.triangles[triangle])
          if (std::abs(shift) > std::abs(shifts[vertex]))
            shifts[vertex] = shift;
      }

      const Surface &surface;
      const TriangleTree tree;
    };
  } // namespace

  void
  widen_narrow_gaps(Surface &surface,
                    const std::function<double(const Point &)> &least_gap)
  {
    const Graph graph = graph_of(surface.triangles, surface.points.size());
    const double least_height = surface.negligible_height();
    std::vector<bool> is_fixed(surface.points.size());
    Piece suspects;
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      if (surface.is_on_cap(t))
        for (const unsigned int vertex : surface.triangles[t])
          is_fixed[vertex] = true;
      else if (surface.height(t) > least_height)
        suspects.push_back(t);

    constexpr unsigned int n_rounds = 12;
    std::vector<bool> has_moved(surface.points.size());
    for (unsigned int round = 0; round < n_rounds; ++round)
      {
        GapGauge gauge(surface);
        std::size_t n_narrow = 0;
        for (const unsigned int t : suspects)
          if (const auto [a, b, c] = surface.triangles[t];
              round == 0 || has_moved[a] || has_moved[b] || has_moved[c])
            n_narrow += gauge.measure(t, least_gap(surface.centre(t)));
        if (n_narrow == 0)
          return;

        // Small steps that are shared with the neighbours, and rounded off, leave no
        // kink.
        const std::vector<Point> normals = moving_directions(surface),
                                 before = surface.points;
        for (unsigned int v = 0; v < before.size(); ++v)
          {
            double shift = 0;
            Point offset = {};
            for (const unsigned int other : graph[v])
              {
                shift += gauge.shifts[other] / graph[v].size();
                offset += (1. / graph[v].size()) * (before[other] - before[v]);
              }
            if (shift == 0 || is_fixed[v])
              continue;
            const double rounding = std::min(0.3, std::abs(shift) / norm(offset));
            surface.points[v] +=
              0.25 * (gauge.shifts[v] + shift) * normals[v] + rounding * offset;
            has_moved[v] = true;
          }
      }
  }
} // namespace hb_ns
