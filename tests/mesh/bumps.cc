#include "mesh/surface/bumps.h"

#include <gtest/gtest.h>

#include <functional>

using namespace hb_ns;

namespace
{
  /// A tube along z from 0 to 4, with so many rings and sides.
  Surface
  tube(const std::function<double(double z)> &radius,
       const unsigned int n_rings,
       const unsigned int n_sides)
  {
    Mesh mesh;
    Face &wall = mesh.faces.emplace_back();
    const auto number = [&](const unsigned int ring, const unsigned int side) {
      return ring * n_sides + side % n_sides;
    };
    for (unsigned int ring = 0; ring <= n_rings; ++ring)
      for (unsigned int side = 0; side < n_sides; ++side)
        {
          const double z = 4. * ring / n_rings, angle = 2 * pi * side / n_sides;
          mesh.vertices.push_back(
            {{radius(z) * std::cos(angle), radius(z) * std::sin(angle), z}});
          if (ring == 0)
            continue;
          wall.triangles.push_back(
            {number(ring - 1, side), number(ring - 1, side + 1), number(ring, side + 1)});
          wall.triangles.push_back(
            {number(ring - 1, side), number(ring, side + 1), number(ring, side)});
        }
    return Surface(mesh);
  }

  const Point outwards{{1, 0, 0}};
} // namespace

TEST(WallBumps, ARippleCountsWithItsSlopeAlongItAndInAnyUnit)
{
  constexpr double height = 0.002, wavelength = 0.4;
  const Surface rippled =
    tube([](const double z) { return 1 + height * std::cos(2 * pi * z / wavelength); },
         200, 200);
  const double slope = 2 * pi * height / wavelength;
  for (const double scale : {1., 1e-3})
    {
      const WallBumps bumps(rippled, scale);
      const auto missed = [&](const Point &edge) {
        return bumps.missed_slope(scale * Point{{1, 0, 2}}, outwards, scale * edge);
      };
      EXPECT_NEAR(missed({{0, 0, wavelength / 4}}), slope, 0.02 * slope);
      EXPECT_LT(missed({{0, 0, wavelength / 20}}), 0.05 * slope);
      EXPECT_LT(missed({{0, wavelength / 4, 0}}), 0.15 * slope);
      EXPECT_EQ(missed({}), 0);
    }
}

TEST(WallBumps, TheKinksBetweenFacetsAreNone)
{
  // Its facets turn by 0.08 from one ring to the next.
  const auto radius = [](const double z) {
    return 2 - 0.2 * (z - 2) * (z - 2);
  };
  const WallBumps bumps(tube(radius, 20, 100));
  for (const double z : {1.9, 2., 2.05})
    for (const double length : {0.05, 0.1})
      EXPECT_LT(bumps.missed_slope({{radius(z), 0, z}}, outwards, {{0, 0, length}}),
                0.002);
}
