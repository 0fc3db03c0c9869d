#include "places.h"

#include "mesh/geometry.h"

#include <fmt/core.h>

namespace hb_ns
{
  void
  reject_outside(const ResultInput &input,
                 const std::string &entry,
                 const NamedPlace &place)
  {
    const Point &point = place.vectors[0];
    Point nearest = input.mesh.vertices[0];
    for (const Point &vertex : input.mesh.vertices)
      if (norm(vertex - point) < norm(nearest - point))
        nearest = vertex;
    input.section.reject(entry, fmt::format("'{}' at {} is not inside the mesh, whose "
                                            "nearest vertex is at {} {}. Move it inside.",
                                            place.name, format_point(point),
                                            format_point(nearest),
                                            input.units.label(dimensions::length)));
  }
} // namespace hb_ns
