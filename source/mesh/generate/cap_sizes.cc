#include "cap_sizes.h"

#include "mesh/geometry.h"

namespace hb_ns
{
  CapSizes::CapSizes(const Surface &surface)
  {
    for (const Piece &piece : pieces_of(surface, neighbours_of(surface), true))
      if (surface.is_on_cap(piece[0]))
        {
          const double area = area_of(surface, piece);
          Cap cap{{}, unit(area_vector_of(surface, piece)), std::sqrt(area / pi), 0};
          for (const unsigned int t : piece)
            cap.centre += norm(surface.area_vector(t)) / area * surface.centre(t);
          for (const unsigned int t : piece)
            for (const unsigned int corner : surface.triangles[t])
              cap.reach = std::max(cap.reach, norm(surface.points[corner] - cap.centre));
          caps.push_back(cap);
        }
  }

  SymmetricMatrix
  CapSizes::shortened(SymmetricMatrix sizes, const Point &point) const
  {
    // In radii at the cap, and for each radius away from it.
    constexpr double first_length = 0.25, growth = 2.5;
    for (const auto &[centre, normal, radius, reach] : caps)
      {
        const double depth = dot(point - centre, normal);
        const double aside = std::max(0., norm(point - centre - depth * normal) - reach);
        const double length = first_length * radius + growth * (std::abs(depth) + aside);
        if (const double lack = 1 / (length * length) - sizes.along(normal); lack > 0)
          sizes += lack * SymmetricMatrix::outer(normal, normal);
      }
    return sizes;
  }
} // namespace hb_ns
