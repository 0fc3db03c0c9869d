#pragma once

#include <hb_ns/mesh/mesh.h>

namespace hb_ns::tests
{
  /// Triangles that share no points, as in an STL file.
  using Soup = std::vector<std::array<Point, 3>>;

  /// The open wall of a cone along z from 0, with 48 sides.
  Soup
  cone_wall(double first_radius, double last_radius, double length);

  /// The flat end of that wall at `z`.
  Soup
  cone_end(double radius, double z);

  Soup
  soup_of(const Mesh &mesh, const Face &face);

  Soup
  joined(Soup first, const Soup &second, const Point &shift_of_second = {});

  std::string
  ascii_stl(const Soup &soup, const std::string &name = "");
} // namespace hb_ns::tests
