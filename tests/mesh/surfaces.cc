#include "base/text/text.h"
#include "mesh/check/check.h"
#include "mesh/load.h"

#include <hb_ns/base/exceptions.h>

#include <support/files.h>
#include <support/meshes.h>
#include <support/surfaces.h>

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const Soup cone = cone_wall(0.5, 0.4, 2);
  constexpr double cone_volume = pi * 2 * (0.25 + 0.2 + 0.16) / 3;

  Mesh
  mesh_of_file(const std::string &name,
               const std::string &bytes,
               const std::string &settings = "")
  {
    const TemporaryFolder folder;
    return mesh_from("set File = " + folder.write(name, bytes) + '\n' + settings);
  }

  double
  lowest_quality(const Mesh &mesh)
  {
    double lowest = 1;
    for (const Tetrahedron &cell : mesh.cells)
      lowest = std::min(lowest, cell_quality(mesh, cell));
    return lowest;
  }

  void
  expect_cone(const Mesh &mesh,
              const std::array<std::string, 3> &names = {"cap_1", "cap_2", "wall"})
  {
    SCOPED_TRACE(mesh.source);
    ASSERT_EQ(mesh.faces.size(), 3U);
    EXPECT_NEAR(total_volume(mesh) / cone_volume, 1, 0.005);
    EXPECT_NEAR(mesh.area(face_named(mesh, names[0])) / (0.25 * pi), 1, 0.005);
    EXPECT_NEAR(mesh.area(face_named(mesh, names[1])) / (0.16 * pi), 1, 0.005);
    EXPECT_GT(lowest_quality(mesh), 0.02);
    for (const auto &triangle : soup_of(mesh, face_named(mesh, names[1])))
      for (const Point &corner : triangle)
        ASSERT_NEAR(corner[2], 2, 1e-6);
    // The corners lie outside by about a twelfth of the square of an edge, in radii. The
    // 48 sides are 0.14 % inside the round cone on average.
    double gap = 0, area = 0;
    for (const auto &[a, b, c] : soup_of(mesh, face_named(mesh, names[2])))
      for (const auto &[start, end] : {std::pair(a, b), {b, c}, {c, a}})
        {
          const auto outside = [](const Point &p) {
            return std::hypot(p[0], p[1]) / (0.5 - 0.05 * p[2]) - 1;
          };
          ASSERT_NEAR(outside(start), 0, std::pow(1.41 / 3.25, 2) / 12);
          gap += norm(cross(b - a, c - a)) * outside(0.5 * (start + end));
          area += norm(cross(b - a, c - a));
        }
    EXPECT_NEAR(gap / area, -0.0014, 0.001);
  }

  /// The mean height of the cells on the wall, over the size of their triangles there.
  double
  wall_cell_flatness(const Mesh &mesh)
  {
    const Face &wall = face_named(mesh, "wall");
    double volume = 0;
    for (const unsigned int cell : wall.cells)
      volume += mesh.volume(mesh.cells[cell]);
    return 3 * volume / mesh.area(wall) /
           std::sqrt(mesh.area(wall) / wall.triangles.size());
  }

  /// The cone's wall as quadrilaterals with corners of their own.
  std::pair<std::string, std::string>
  quadrilateral_lines(const std::string &point_start,
                      const std::string &polygon_start,
                      const std::size_t first)
  {
    std::string points, polygons;
    for (std::size_t t = 0; t < cone.size(); t += 2)
      {
        for (const Point &corner : {cone[t][0], cone[t][1], cone[t][2], cone[t + 1][2]})
          points += fmt::format("{}{:f} {:f} {:f}\n", point_start, corner[0], corner[1],
                                corner[2]);
        const std::size_t v = first + 2 * t;
        polygons +=
          fmt::format("{} {} {} {} {}\n", polygon_start, v, v + 1, v + 2, v + 3);
      }
    return {points, polygons};
  }

  std::string
  binary_stl(const Soup &soup)
  {
    // Some CAD programs start a binary file with the word of a text one.
    std::string bytes = "solid part";
    bytes.resize(80, ' ');
    const auto append = [&](const auto value) {
      bytes.append(reinterpret_cast<const char *>(&value), sizeof(value));
    };
    append(std::uint32_t(soup.size()));
    for (const auto &triangle : soup)
      {
        bytes.append(12, '\0');
        for (const Point &corner : triangle)
          for (const double coordinate : corner.entries)
            append(float(coordinate));
        append(std::uint16_t(0));
      }
    return bytes;
  }

  /// Three or four vessels that leave one point, and their radii from large to small.
  std::pair<std::string, std::vector<double>>
  random_tree(std::mt19937 &random)
  {
    std::uniform_real_distribution<double> share(0, 1);
    std::vector<double> radii{0.5};
    std::string segments = "0 0 0, 0 0 1.5, 0.5";
    const unsigned int n_branches = 2 + random() % 2;
    for (unsigned int b = 0; b < n_branches; ++b)
      {
        const double turn = 2 * pi * (b + 0.3 * share(random)) / n_branches;
        const double tilt = 0.6 + 0.7 * share(random);
        radii.push_back(radii.back() * (0.7 + 0.15 * share(random)));
        segments +=
          fmt::format("; 0 0 1.5, {} {} {}, {}", 1.7 * std::sin(tilt) * std::cos(turn),
                      1.7 * std::sin(tilt) * std::sin(turn), 1.5 + 1.7 * std::cos(tilt),
                      radii.back());
      }
    return {segments, radii};
  }
} // namespace

TEST(Surfaces, EveryFormatGivesTheVessel)
{
  expect_cone(mesh_of_file("text.stl", ascii_stl(cone)));
  expect_cone(mesh_of_file("binary.STL", binary_stl(cone)));
  const auto [vertices, faces] = quadrilateral_lines("v ", "f", 1);
  expect_cone(
    mesh_of_file("cone.obj", "# Blender\no Cone\n" + vertices + "s off\n" + faces));

  const auto [points, polygons] = quadrilateral_lines("", "4", 0);
  const std::size_t n = cone.size() / 2;
  expect_cone(mesh_of_file(
    "cone.ply",
    fmt::format(
      "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\n"
      "property float z\nelement face {}\nproperty list uchar int "
      "vertex_indices\nend_header\n{}{}",
      4 * n, n, points, polygons)));
  expect_cone(mesh_of_file(
    "cone.vtk",
    fmt::format("# vtk DataFile Version 3.0\nvtk output\nASCII\nDATASET POLYDATA\n"
                "POINTS {} float\n{}POLYGONS {} {}\n{}",
                4 * n, points, n, 5 * n, polygons)));

  const std::string whole = binary_stl(cone);
  expect_input_error(
    [&] { mesh_of_file("short.stl", whole.substr(0, whole.size() / 2)); },
    {"short.stl", "truncated"});
}

TEST(Surfaces, FlatEndsAreFoundAndDirtIsMended)
{
  Soup soup = joined(joined(cone, cone_end(0.5, 0)), cone_end(0.4, 2));
  for (auto &triangle : soup)
    std::swap(triangle[0], triangle[1]);
  soup.push_back(soup[5]);
  soup.push_back({soup[9][0], soup[9][1], soup[9][1]});
  soup.push_back({{{{2, 0, 0}}, {{2.01, 0, 0}}, {{2, 0.01, 0}}}});
  expect_cone(mesh_of_file("closed.stl", ascii_stl(soup)));
}

TEST(Surfaces, FacesKeepTheirNamesOrNumbers)
{
  const std::string solids = ascii_stl(cone, "lumen") +
                             ascii_stl(cone_end(0.5, 0), "aorta") +
                             ascii_stl(cone_end(0.4, 2), "left iliac");
  const Mesh named = mesh_of_file("solids.stl", solids);
  expect_cone(named, {"aorta", "left iliac", "lumen"});

  const TemporaryFolder folder;
  write_surface(pipe_mesh(), folder.path("model.vtp"));
  folder.write("model.mdl", R"(<?xml version="1.0" encoding="UTF-8" ?>
<format version="1.0" />
<model type="PolyData"><timestep id="0"><model_element type="PolyData" num_sampling="0"><faces>
<face id="1" name="cap_in" type="cap" visible="true" opacity="1" />
<face id="2" name="cap_out" type="cap" visible="true" opacity="1" />
<face id="3" name="wall_pipe" type="wall" visible="true" opacity="1" />
</faces></model_element></timestep></model>)");
  Log log;
  Section section =
    parse_parameters("set File = " + folder.path("model.vtp"), "mesh.prm");
  const Mesh mixed = load_mesh(section, log, {"1", "cap_out", "wall*"});
  for (const char *const name : {"1", "cap_out", "wall_pipe"})
    EXPECT_NO_THROW(face_named(mixed, name));
}

TEST(Surfaces, LayersAndExtensionsAreAsAsked)
{
  const std::string stl = ascii_stl(cone);
  const Mesh layered = mesh_of_file("cone.stl", stl),
             again = mesh_of_file("cone.stl", stl);
  const Mesh plain = mesh_of_file("cone.stl", stl, "set Boundary layers = 0");
  EXPECT_EQ(layered.cells, again.cells);
  EXPECT_EQ(face_named(layered, "wall").triangles.size(),
            face_named(plain, "wall").triangles.size());
  EXPECT_LT(wall_cell_flatness(layered), 0.3 * wall_cell_flatness(plain));

  const Mesh extended = mesh_of_file("cone.stl", stl, "set Extension length = 2");
  EXPECT_NEAR(total_volume(extended) / (cone_volume + 2 * pi * (0.125 + 0.064)), 1, 0.02);

  const Mesh pipe = mesh_from("set Shape = pipe\nset Radius = 0.5\nset Length = 2\nset "
                              "Cell size = 0.2\nset Boundary layers = 3");
  EXPECT_NEAR(total_volume(pipe), total_volume(pipe_mesh()), 1e-9);
  EXPECT_LT(wall_cell_flatness(pipe), 0.3 * wall_cell_flatness(pipe_mesh()));
}

TEST(Surfaces, CellsAreLongAlongATubeAndTheirLayersGoDeep)
{
  const Mesh mesh = mesh_of_file("tube.stl", ascii_stl(cone_wall(0.5, 0.5, 5)));
  double along = 0, around = 0;
  for (const auto &[a, b, c] : soup_of(mesh, face_named(mesh, "wall")))
    for (const Point &edge : {b - a, c - b, a - c})
      // Towards the caps they get short.
      if (std::abs(a[2] - 2.5) < 1.7)
        {
          along += edge[2] * edge[2];
          around += edge[0] * edge[0] + edge[1] * edge[1];
        }
  EXPECT_GT(std::sqrt(along / around), 2);

  // Each layer is a shell of as many vertices as the wall has.
  std::set<unsigned int> on_wall;
  for (const Triangle &triangle : face_named(mesh, "wall").triangles)
    on_wall.insert(triangle.begin(), triangle.end());
  const double n_in_layers =
    std::count_if(mesh.vertices.begin(), mesh.vertices.end(),
                  [](const Point &p) { return std::hypot(p[0], p[1]) > 0.68 * 0.5; });
  EXPECT_NEAR(n_in_layers / on_wall.size(), 7, 0.1);
}

TEST(Surfaces, CellsFollowTheRadius)
{
  const Mesh mesh = mesh_of_file("taper.stl", ascii_stl(cone_wall(1, 0.1, 6)));
  const double wide = face_named(mesh, "cap_1").triangles.size();
  EXPECT_NEAR(face_named(mesh, "cap_2").triangles.size() / wide, 1, 0.3);
}

TEST(Surfaces, WhatCannotBeMendedIsRefusedWithItsPlace)
{
  const auto expect_refusal = [](const Soup &soup, const std::vector<std::string> &words,
                                 const std::string &settings = "") {
    expect_input_error([&] { mesh_of_file("bad.stl", ascii_stl(soup), settings); },
                       words);
  };
  Soup torn;
  std::copy_if(cone.begin(), cone.end(), std::back_inserter(torn),
               [](const auto &triangle) {
                 return norm(triangle[0] - Point{{0.45, 0, 1}}) > 0.15;
               });
  expect_refusal(torn, {"bad.stl", "tear", "(0.4"});
  expect_refusal(joined(cone, cone, {{3, 0, 0}}), {"bad.stl", "not joined", "at ("});

  Soup pierced = cone;
  for (auto &triangle : pierced)
    for (Point &corner : triangle)
      if (corner[0] > 0.3 && std::abs(corner[2] - 1) < 0.7)
        corner[0] -= 1.2;
  expect_refusal(pierced, {"bad.stl", "intersects itself", "at ("});

  expect_refusal(cone, {"bad.stl", "Maximum cells"}, "set Cell size = 1e-4");
  expect_refusal(cone, {"bad.stl", "Maximum cells"}, "set Maximum cells = 500");
  expect_refusal(cone, {"bad.stl", "time limit"},
                 "set Time limit = 1 ms\nset Cells per radius = 10");
}

TEST(RandomSurfaces, GiveAValidMeshWithTheRightCapsOrARefusal)
{
  constexpr unsigned int n_seeds = 8;
  unsigned int n_meshed = 0;
  for (unsigned int seed = 0; seed < n_seeds; ++seed)
    {
      std::mt19937 random(seed);
      const auto [segments, radii] = random_tree(random);
      SCOPED_TRACE(segments);
      Mesh tree = mesh_from(
        "set Shape = tree\nset Cells per radius = 3\nset Segments = " + segments);
      std::vector<bool> is_on_cap(tree.vertices.size());
      std::vector<double> areas;
      for (const Face &face : tree.faces)
        if (face.name != "wall")
          {
            areas.push_back(tree.area(face));
            for (const Triangle &triangle : face.triangles)
              for (const unsigned int vertex : triangle)
                is_on_cap[vertex] = true;
          }
      std::sort(areas.rbegin(), areas.rend());
      std::uniform_real_distribution<double> noise(-0.002 * seed, 0.002 * seed);
      for (std::size_t v = 0; v < tree.vertices.size(); ++v)
        for (double &coordinate : tree.vertices[v].entries)
          coordinate += is_on_cap[v] ? 0 : noise(random);

      Soup soup;
      for (const Face &face : tree.faces)
        if (face.name == "wall" || random() % 2 == 0)
          soup = joined(soup, soup_of(tree, face));
      std::shuffle(soup.begin(), soup.end(), random);
      for (auto &triangle : soup)
        std::shuffle(triangle.begin(), triangle.end(), random);

      try
        {
          const Mesh mesh = mesh_of_file("tree.stl", ascii_stl(soup));
          ASSERT_EQ(mesh.faces.size(), radii.size() + 1);
          for (std::size_t c = 0; c < areas.size(); ++c)
            EXPECT_NEAR(mesh.area(face_named(mesh, fmt::format("cap_{}", c + 1))) /
                          areas[c],
                        1, 0.02);
          EXPECT_NEAR(total_volume(mesh) / total_volume(tree), 1, 0.02);
          EXPECT_GT(lowest_quality(mesh), 0.01);
          ++n_meshed;
        }
      catch (const InputError &error)
        {
          EXPECT_TRUE(contains(error.what(), "tree.stl") &&
                      contains(error.what(), " at ("))
            << error.what();
        }
    }
  EXPECT_GE(n_meshed, n_seeds - 2);
}

TEST(RealSurfaces, AWallAloneGetsItsCapsBack)
{
  SKIP_WITHOUT_DATA();
  const Mesh given = mesh_from("set File = " + data_path("glenn/mesh-complete"));
  const Mesh mesh =
    mesh_from("set File = " + data_path("glenn/mesh-complete/mesh-surfaces/wall.vtp"));
  ASSERT_EQ(mesh.faces.size(), given.faces.size());
  EXPECT_NEAR(total_volume(mesh) / total_volume(given), 1, 0.02);
  std::vector<double> areas;
  for (const Face &face : given.faces)
    if (face.name != "wall")
      areas.push_back(given.area(face));
  std::sort(areas.rbegin(), areas.rend());
  for (std::size_t c = 0; c < areas.size(); ++c)
    EXPECT_NEAR(mesh.area(face_named(mesh, fmt::format("cap_{}", c + 1))) / areas[c], 1,
                0.02);
}
