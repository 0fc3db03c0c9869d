#include "mesh/check/check.h"

#include "base/text/text.h"

#include <support/files.h>
#include <support/meshes.h>

#include <algorithm>
#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  Mesh
  checked(const Mesh &raw)
  {
    Log log;
    return check_mesh(raw, log);
  }

  /// The sides between the cells below z = 1 and the others: a jagged cut of the pipe.
  Face
  cut_through(const Mesh &pipe)
  {
    std::vector<Triangle> sides[2];
    for (Tetrahedron cell : pipe.cells)
      {
        std::sort(cell.begin(), cell.end());
        const bool is_above = std::all_of(cell.begin(), cell.end(), [&](const auto v) {
          return pipe.vertices[v][2] > 1;
        });
        const auto [a, b, c, d] = cell;
        sides[is_above].insert(sides[is_above].end(),
                               {{a, b, c}, {a, b, d}, {a, c, d}, {b, c, d}});
      }
    Face cut;
    cut.name = "cut";
    for (auto &list : sides)
      std::sort(list.begin(), list.end());
    std::set_intersection(sides[0].begin(), sides[0].end(), sides[1].begin(),
                          sides[1].end(), std::back_inserter(cut.triangles));
    return cut;
  }
} // namespace

TEST(MeshCheck, MendsOrientationRepeatsAndUnusedVertices)
{
  const Mesh pipe = pipe_mesh();
  Mesh raw = pipe;
  std::mt19937 generator(1);
  const auto spoil = [&](auto &elements) {
    for (auto &element : elements)
      {
        std::shuffle(element.begin(), element.end(), generator);
        for (unsigned int &vertex : element)
          ++vertex;
      }
  };
  raw.vertices.insert(raw.vertices.begin(), Point{{9, 9, 9}});
  spoil(raw.cells);
  for (Face &face : raw.faces)
    {
      face.triangles.push_back(face.triangles[0]);
      spoil(face.triangles);
    }

  const Mesh mesh = checked(raw);
  ASSERT_EQ(mesh.vertices.size(), pipe.vertices.size());
  EXPECT_EQ(mesh.input_numbers[4], 5u);
  EXPECT_NEAR(total_volume(mesh), total_volume(pipe), 1e-12);
  for (const Face &face : mesh.faces)
    {
      EXPECT_NEAR(mesh.area(face), pipe.area(face_named(pipe, face.name)), 1e-12);
      for (const Triangle &triangle : face.triangles)
        ASSERT_GT(
          dot(mesh.area_vector(triangle), mesh.vertices[triangle[0]] - Point{{0, 0, 1}}),
          0);
    }
}

TEST(MeshCheck, ASectionFacesOneWay)
{
  Mesh raw = pipe_mesh();
  raw.faces.push_back(cut_through(raw));
  const Mesh mesh = checked(raw);
  const Face &cut = face_named(mesh, "cut");
  EXPECT_TRUE(cut.interior);
  double projected_area = 0;
  for (const Triangle &triangle : cut.triangles)
    projected_area += mesh.area_vector(triangle)[2];
  EXPECT_NEAR(projected_area, pi / 4, 0.04);

  raw.faces.back().triangles.push_back(raw.faces[0].triangles.back());
  raw.faces[0].triangles.pop_back();
  expect_input_error([&] { checked(raw); }, {"'cut'", "partly inside"});
}

TEST(MeshCheck, FaultsNameThePlace)
{
  const Mesh pipe = pipe_mesh();
  const auto expect_fault = [&](const std::function<void(Mesh &)> &spoil,
                                const std::vector<std::string> &words) {
    Mesh raw = pipe;
    spoil(raw);
    expect_input_error([&] { checked(raw); }, words);
  };
  expect_fault([](Mesh &m) { m.cells[7][3] = m.cells[7][0]; },
               {"pipe", "tetrahedron 7", "flat"});
  expect_fault([](Mesh &m) { m.cells.push_back(m.cells[7]); }, {"duplicate"});
  expect_fault([](Mesh &m) { m.cells[7][0] = 1'000'000; }, {"vertex 1000000"});
  expect_fault([](Mesh &m) { m.vertices[3][1] = std::nan(""); }, {"point 3", "nan"});
  expect_fault([](Mesh &m) { m.faces.erase(m.faces.begin() + 1); },
               {"no face", ", 2)", "Label every cap"});
  expect_fault([](Mesh &m) { m.faces[0].triangles[0][0] = m.faces[1].triangles[0][0]; },
               {"'inlet'", "another mesh"});
  expect_fault([](Mesh &m) { m.faces[2].triangles.push_back(m.faces[0].triangles[0]); },
               {"'inlet' and 'wall' share 1"});
  expect_fault([](Mesh &m) { m.faces[1].name = "inlet"; }, {"two faces", "'inlet'"});
}

TEST(MeshCheck, FoldedCellsAreMendedOrRefused)
{
  const Mesh pipe = pipe_mesh();
  Mesh raw = pipe;
  Log log;
  check_mesh(raw, log);
  EXPECT_TRUE(log.warnings().empty());
  raw.vertices.back()[2] += 0.5;
  EXPECT_NEAR(total_volume(check_mesh(raw, log)), total_volume(pipe), 1e-12);
  EXPECT_TRUE(contains(log.warnings().at(0), "overlap"));

  // No inner vertex can make up for a cap that is pushed through the other.
  raw = pipe;
  for (const Triangle &triangle : face_named(pipe, "outlet").triangles)
    for (const unsigned int vertex : triangle)
      raw.vertices[vertex][2] = -0.5;
  expect_input_error([&] { checked(raw); }, {"inside out", "one at ("});
}

TEST(MeshCheck, PiecesMayNotPassThroughEachOther)
{
  Mesh two;
  two.vertices = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
  two.cells = {{0, 1, 2, 3}, {4, 5, 6, 7}};
  two.faces.emplace_back();
  for (const auto &[a, b, c, d] : two.cells)
    two.faces[0].triangles.insert(two.faces[0].triangles.end(),
                                  {{a, b, c}, {a, b, d}, {a, c, d}, {b, c, d}});
  const auto shifted_by = [&](const double shift) {
    Mesh mesh = two;
    for (const Point &vertex : two.vertices)
      mesh.vertices.push_back(vertex + Point{{shift, 0, 0}});
    return mesh;
  };
  EXPECT_NEAR(total_volume(checked(shifted_by(1))), 1. / 3, 1e-12);
  expect_input_error([&] { checked(shifted_by(0.1)); }, {"overlap at ("});
}

TEST(MeshCheck, APieceThatPassesThroughItselfIsPointedOut)
{
  const auto warnings_after = [](const double n_turns) {
    Mesh coil = pipe_mesh(0.5, 8, 0.3);
    for (Point &p : coil.vertices)
      {
        const double angle = 2 * pi * n_turns * p[2] / 8;
        p = {{(1.5 + p[0]) * std::cos(angle), p[1], (1.5 + p[0]) * std::sin(angle)}};
      }
    Log log;
    check_mesh(coil, log);
    return join(log.warnings());
  };
  EXPECT_EQ(warnings_after(0.99), "");
  EXPECT_TRUE(contains(warnings_after(1.05), "passes through itself"));
}
