#include "base/text/text.h"

#include <support/files.h>
#include <support/meshes.h>

#include <fmt/core.h>

#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  Mesh
  tree_mesh(const std::string &segments)
  {
    return mesh_from("set Shape = tree\nset Cells per radius = 2.5\nset Segments = " +
                     segments);
  }

  /// With 2.5 cells per radius a cap is a polygon of 16 sides, 2.6 % short of its circle.
  void
  expect_cap(const Mesh &mesh, const std::string &name, const double radius)
  {
    EXPECT_NEAR(mesh.area(face_named(mesh, name)) / (pi * radius * radius), 0.98, 0.02)
      << name;
  }
} // namespace

TEST(MeshShapes, PipeConvergesToItsVolumeAndRepeatsInAnyUnit)
{
  const Mesh coarse = pipe_mesh(0.5, 1, 0.2);
  const double exact = pi / 4;
  EXPECT_NEAR((exact - total_volume(coarse)) /
                (exact - total_volume(pipe_mesh(0.5, 1, 0.1))),
              4, 0.8);

  const Mesh again = mesh_from("set Shape = Pipe\nset Length unit = m\nset Radius = "
                               "0.005\nset Length = 10 mm\nset Cell size = 0.002");
  EXPECT_EQ(again.cells, coarse.cells);
  EXPECT_NEAR(total_volume(again), total_volume(coarse), 1e-12);
}

TEST(MeshShapes, StenosisFollowsItsCosine)
{
  const Mesh mesh = mesh_from(
    "set Shape = stenosis\nset Radius = 1\nset Length = 6\nset Stenosis length = 3\n"
    "set Stenosis position = 2\nset Stenosis severity = 60 %\nset Cells per radius = "
    "2.5");
  expect_cap(mesh, "outlet", 1);
  for (const Triangle &triangle : face_named(mesh, "wall").triangles)
    {
      const auto [x, y, z] = mesh.vertices[triangle[0]].entries;
      const double narrowing =
        std::abs(z - 2) < 1.5 ? 0.3 * (1 + std::cos(2 * pi * (z - 2) / 3)) : 0;
      ASSERT_NEAR(std::hypot(x, y), 1 - narrowing, 2e-3);
    }
}

TEST(MeshShapes, NozzleHasItsSuddenExpansion)
{
  const Mesh mesh = tree_mesh(
    "0 0 0, 0 0 2, 3; 0 0 2, 0 0 7, 3, 1; 0 0 7, 0 0 10, 1; 0 0 10, 0 0 16, 3, outlet");
  EXPECT_NEAR(total_volume(mesh) / (pi * (18 + 5 * 13. / 3 + 3 + 54)), 0.98, 0.02);
  expect_cap(mesh, "inlet", 3);
  expect_cap(mesh, "outlet", 3);
}

TEST(MeshShapes, JunctionsClose)
{
  for (const std::string main :
       {"-3 0 0, 3 0 0, 1, right", "0 0 0, -3 0 0, 1; 0 0 0, 3 0 0, 1, right"})
    {
      const Mesh tee = tree_mesh("0 0 3, 0 0 0, 1; " + main);
      // Half of a Steinmetz solid lies in both cylinders.
      EXPECT_NEAR(total_volume(tee) / (9 * pi - 8. / 3), 0.98, 0.02);
      for (const char *cap : {"inlet", "outlet_1", "right"})
        expect_cap(tee, cap, 1);
    }
  const Mesh confluence =
    tree_mesh("-2 0 -3, 0 0 0, 0.8, a; 2 0 -3, 0 0 0, 0.7, b; 0 0 0, 0 0 3, 1, outlet");
  expect_cap(confluence, "b", 0.7);
  EXPECT_EQ(confluence.faces.size(), 4u);
}

TEST(MeshShapes, RandomBifurcationsMesh)
{
  std::mt19937 generator(7);
  const auto between = [&](const double low, const double high) {
    return low + (high - low) * generator() / generator.max();
  };
  for (int i = 0; i < 3; ++i)
    {
      const double radius = between(0.5, 1);
      const std::string segments =
        fmt::format("0 0 -2, 0 0 0, 1; 0 0 0, {} {} 3, {}; 0 0 0, -3 {} {}, 1, 0.7",
                    between(1, 3), between(-1, 1), radius, between(-1, 1), between(0, 3));
      SCOPED_TRACE(segments);
      const Mesh mesh = tree_mesh(segments);
      expect_cap(mesh, "outlet_1", radius);
      expect_cap(mesh, "outlet_2", 0.7);
    }
}

TEST(MeshShapes, BoxAndChannelNameTheirSides)
{
  const std::string sides =
    "\nset Length = 3\nset Width = 2\nset Height = 1\nset Cell size = 0.5";
  const Mesh box = mesh_from("set Shape = box" + sides);
  EXPECT_NEAR(total_volume(box), 6, 1e-12);
  for (const Face &face : box.faces)
    EXPECT_EQ(box.area_vector(face.triangles[0])[face.name[0] - 'x'] > 0,
              ends_with(face.name, "max"));
  EXPECT_NEAR(box.area(face_named(box, "y_min")), 3, 1e-12);

  const Mesh channel = mesh_from(
    "set Shape = cylinder in channel\nset Radius = 0.25\nset Cylinder position = 1, 0.9\n"
    "set Cells per radius = 3" +
    sides);
  EXPECT_NEAR(channel.area(face_named(channel, "cylinder")), pi / 2, 0.01);
  EXPECT_NEAR(channel.area(face_named(channel, "inlet")), 2, 1e-12);
}

TEST(MeshShapes, FaultsAreNamed)
{
  expect_input_error([] { pipe_mesh(1, 1, 1e-3); }, {"limit", "Cell size"});
  expect_input_error([] { mesh_from(""); }, {"File or Shape"});
  expect_input_error([] { tree_mesh("0 0, 0 0 1, 1"); }, {"'0 0, 0 0 1, 1'", "x y z"});
  expect_input_error([] { tree_mesh("0 0 0, 0 0 1, 1; 5 0 0, 5 0 1, 1"); },
                     {"2 separate pieces"});
  expect_input_error([] { tree_mesh("0 0 -3, 0 0 3, 1; 0 0 0, 1.01 0 0.5, 0.5, stub"); },
                     {"cuts the cap 'stub'"});
  Log log;
  mesh_from("set Shape = pipe\nset Radius = 1\nset Length = 1\nset Width = 1", log);
  EXPECT_TRUE(contains(log.warnings().at(0), "Width = '1' has no effect"));
}
