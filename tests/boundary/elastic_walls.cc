#include "base/text/text.h"

#include <support/block_pipe.h>

#include <fmt/core.h>
#include <gtest/gtest.h>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// A pipe of radius 1 and length 6.
  struct ElasticPipe : BoundaryCase
  {
    ElasticPipe()
    {
      mesh = block_pipe(1, 6, 4, 12);
    }

    const BoundaryConditions &
    read_wall(const std::string &settings)
    {
      return read(subsection("inlet", "Type = inflow | Flow = 1") +
                  subsection("outlet", "Type = pressure | Pressure = 0") +
                  subsection("wall", "Type = elastic wall | " + settings));
    }

    void
    expect_along_wall(double WallMaterial::*const member,
                      const std::function<double(double z)> &exact,
                      const double tolerance = 1e-6) const
    {
      const Patch &wall = conditions->patch(2);
      for (std::size_t v = 0; v < wall.points.size(); ++v)
        ASSERT_NEAR(conditions->wall_materials(2).at(v).*member /
                      exact(wall.points[v][2]),
                    1, tolerance);
    }

    /// As svPre writes it, but in mm.
    std::string
    write_properties(const double thickness) const
    {
      std::string points, thicknesses, moduli;
      for (const Point &point : mesh.vertices)
        {
          points += fmt::format("{} {} {} ", 10 * point[0], 10 * point[1], 10 * point[2]);
          thicknesses += fmt::format("{} ", thickness);
          moduli += fmt::format("{} ", 1e6 * (4 + point[2]));
        }
      const auto array = [](const std::string &attributes, const std::string &values) {
        return "<DataArray type='Float64' format='ascii' " + attributes + ">" + values +
               "</DataArray>";
      };
      return folder.write(
        "varwallprop.vtp",
        fmt::format("<VTKFile type='PolyData' version='0.1'><PolyData><Piece "
                    "NumberOfPoints='{}'><PointData>{}{}</PointData><Points>{}</Points></"
                    "Piece></PolyData></VTKFile>",
                    mesh.vertices.size(), array("Name='Thickness'", thicknesses),
                    array("Name='YoungsModulus'", moduli),
                    array("NumberOfComponents='3'", points)));
    }
  };
} // namespace

TEST(WallProperties, ComeFromFormulasFacesRadiiAndFiles)
{
  ElasticPipe pipe;
  pipe.read_wall("Elastic modulus = 0.4 + 0.1*z MPa | Thickness = inlet: 2 mm; out*: 0.8 "
                 "mm | Support stiffness = 1e3");
  pipe.expect_along_wall(&WallMaterial::modulus,
                         [](const double z) { return 4e6 + 1e6 * z; });
  pipe.expect_along_wall(&WallMaterial::thickness,
                         [](const double z) { return 0.2 - 0.02 * z; });
  pipe.expect_along_wall(&WallMaterial::support_stiffness, [](double) { return 1e3; });

  for (const char *thickness : {"8 %", "0.08*r"})
    {
      const double speed =
        pipe.read_wall(fmt::format("Elastic modulus = 4e6 | Thickness = {}", thickness))
          .compliance()
          .wave_speed;
      pipe.expect_along_wall(
        &WallMaterial::thickness, [](double) { return 0.08; }, 0.03);
      EXPECT_NEAR(speed / std::sqrt(4e6 * 0.08 / (0.75 * 2)), 1, 1e-9);
    }

  pipe.read_wall("Point scale = 0.1 | Modulus scale = 2 | Properties file = " +
                 pipe.write_properties(0.1));
  pipe.expect_along_wall(&WallMaterial::modulus,
                         [](const double z) { return 2e6 * (4 + z); });
  pipe.expect_along_wall(&WallMaterial::thickness, [](double) { return 0.1; });
  EXPECT_FALSE(contains(pipe.log.text(), "Check its unit")) << pipe.log.text();
}

TEST(WallProperties, FaultsAreRefusedAndWrongUnitsPointedOut)
{
  ElasticPipe pipe;
  const auto expect_refusal = [&](const std::string &settings,
                                  const std::vector<std::string> &words) {
    expect_input_error([&] { pipe.read_wall(settings); }, words);
  };
  expect_refusal("Elastic modulus = 0 | Thickness = 0.1",
                 {"Elastic modulus", "positive"});
  expect_refusal("Elastic modulus = 4e6 | Thickness = 0.1 - 0.05*z",
                 {"Thickness", "positive"});
  expect_refusal("Elastic modulus = 4e6", {"Thickness"});
  expect_refusal("Elastic modulus = 4e6*(1 + t) | Thickness = 0.1",
                 {"Elastic modulus", "x, y, z, r"});
  expect_refusal("Elastic modulus = 4e6 | Thickness = root: 0.1", {"no face 'root'"});
  expect_refusal("Elastic modulus = 4e6 | Thickness = 0.1 | Poisson ratio = 0.7",
                 {"Poisson ratio"});
  expect_refusal("Properties file = " + pipe.write_properties(0.1),
                 {"no point near", "Point scale"});
  expect_refusal("Point scale = 0.1 | Properties file = " + pipe.write_properties(0),
                 {"varwallprop.vtp", "thickness is 0"});

  pipe.read_wall("Elastic modulus = 4e5 | Thickness = 1");
  for (const char *words : {"the modulus is 0.04 MPa", "as thick as the vessel's radius"})
    EXPECT_TRUE(contains(pipe.log.text(), words)) << pipe.log.text();
}
