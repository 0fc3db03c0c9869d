#include <support/surfaces.h>

#include <fmt/core.h>

namespace hb_ns::tests
{
  namespace
  {
    constexpr unsigned int n_cone_sides = 48;

    Point
    on_ring(const double radius, const unsigned int side, const double z)
    {
      const double angle = 2 * pi * (side % n_cone_sides) / n_cone_sides;
      return {{radius * std::cos(angle), radius * std::sin(angle), z}};
    }
  } // namespace

  Soup
  cone_wall(const double first_radius, const double last_radius, const double length)
  {
    constexpr unsigned int n_rings = 20;
    const auto at = [&](const unsigned int ring, const unsigned int side) {
      const double share = double(ring) / n_rings;
      return on_ring((1 - share) * first_radius + share * last_radius, side,
                     share * length);
    };
    Soup soup;
    for (unsigned int ring = 0; ring < n_rings; ++ring)
      for (unsigned int side = 0; side < n_cone_sides; ++side)
        {
          soup.push_back({at(ring, side), at(ring, side + 1), at(ring + 1, side + 1)});
          soup.push_back({at(ring, side), at(ring + 1, side + 1), at(ring + 1, side)});
        }
    return soup;
  }

  Soup
  cone_end(const double radius, const double z)
  {
    Soup soup;
    for (unsigned int side = 0; side < n_cone_sides; ++side)
      soup.push_back(
        {on_ring(0, 0, z), on_ring(radius, side, z), on_ring(radius, side + 1, z)});
    return soup;
  }

  Soup
  soup_of(const Mesh &mesh, const Face &face)
  {
    Soup soup;
    for (const auto &[a, b, c] : face.triangles)
      soup.push_back({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]});
    return soup;
  }

  Soup
  joined(Soup first, const Soup &second, const Point &shift_of_second)
  {
    for (const auto &[a, b, c] : second)
      first.push_back({a + shift_of_second, b + shift_of_second, c + shift_of_second});
    return first;
  }

  std::string
  ascii_stl(const Soup &soup, const std::string &name)
  {
    std::string text = "solid " + name + '\n';
    for (const auto &triangle : soup)
      {
        text += " facet normal 0 0 0\n  outer loop\n";
        for (const Point &corner : triangle)
          text +=
            fmt::format("   vertex {:e} {:e} {:e}\n", corner[0], corner[1], corner[2]);
        text += "  endloop\n endfacet\n";
      }
    return text + "endsolid " + name + '\n';
  }
} // namespace hb_ns::tests
