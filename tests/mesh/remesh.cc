#include "mesh/remesh/remesh.h"

#include "mesh/check/check.h"
#include "mesh/generate/first_mesh.h"
#include "mesh/geometry.h"
#include "mesh/prepare/prepare.h"

#include <support/meshes.h>

#include <gtest/gtest.h>

#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  Point
  random_direction(std::mt19937 &random)
  {
    std::normal_distribution<double> normal;
    return unit({{normal(random), normal(random), normal(random)}});
  }

  /// Of these widths, and `stretch` times as long along a direction.
  SymmetricMatrix
  stretched(const double width, const double stretch, const Point &direction)
  {
    return (1 / (width * width)) *
           (SymmetricMatrix::isotropic(1) +
            (1 / (stretch * stretch) - 1) * SymmetricMatrix::outer(direction, direction));
  }

  /// The boundary of a shape, with a coarse mesh to start from.
  struct RemeshingStart
  {
    explicit RemeshingStart(const Mesh &shape)
      : surface(prepare_surface(Surface(shape), {{}, true}, log))
      , first(first_mesh(surface, MeshingLimits(no_entries()), log))
    {
    }

    static Section
    no_entries()
    {
      Section section;
      section.declare({{"Maximum cells", "", ""}, {"Time limit", "", ""}});
      return section;
    }

    Log log;
    Surface surface;
    FirstMesh first;
  };

  /// Fails unless the cells fill the inside of the faces once.
  void
  expect_valid(const Mesh &mesh)
  {
    for (const Tetrahedron &cell : mesh.cells)
      ASSERT_GT(mesh.volume(cell), 0);
    EXPECT_NEAR(total_volume(mesh) / enclosed_volume(mesh), 1, 1e-10);
    Log log;
    const Mesh checked = check_mesh(mesh, log);
    EXPECT_EQ(log.warnings(), std::vector<std::string>());
    EXPECT_EQ(checked.faces.size(), mesh.faces.size());
  }

  double
  share_of_fitting_edges(const Mesh &mesh, const SizeField &sizes)
  {
    double n_fitting = 0;
    for (const Tetrahedron &cell : mesh.cells)
      for (unsigned int i = 0; i < 4; ++i)
        for (unsigned int j = 0; j < i; ++j)
          {
            const Point &a = mesh.vertices[cell[i]], &b = mesh.vertices[cell[j]];
            const double length = std::sqrt(sizes(0.5 * (a + b)).along(b - a));
            n_fitting += length > 0.6 && length < 1.7;
          }
    return n_fitting / (6 * mesh.cells.size());
  }
} // namespace

TEST(Remesh, TheFinerOfTwoSizesIsNoCoarserThanEither)
{
  std::mt19937 random(1);
  for (unsigned int trial = 0; trial < 200; ++trial)
    {
      const SymmetricMatrix a = stretched(0.5, 4, random_direction(random)),
                            b = stretched(0.7, 0.3, random_direction(random));
      const Point edge = random_direction(random);
      const double finer = finer_of(a, b).along(edge);
      EXPECT_GE(finer, std::max(a.along(edge), b.along(edge)) - 1e-6);
      EXPECT_LE(finer, PrincipalAxes(a + b).values[2]);
      EXPECT_NEAR(finer_of(a, a).along(edge), a.along(edge), 1e-6);
    }
}

TEST(Remesh, ABoxKeepsItsShapeUnderAnySizes)
{
  const RemeshingStart box(mesh_from("set Shape = box\nset Length = 2\nset Width = "
                                     "1\nset Height = 1.5\nset Cell size = 0.5"));
  for (unsigned int seed = 0; seed < 6; ++seed)
    {
      SCOPED_TRACE(seed);
      std::mt19937 random(seed);
      const Point direction = random_direction(random),
                  slope = 0.25 * random_direction(random);
      const SizeField sizes = [&](const Point &p) {
        return stretched(0.13 * std::exp(dot(slope, p - Point{{1, 0.5, 0.75}})),
                         1 + 0.5 * seed, direction);
      };
      const Mesh mesh = remesh(box.first.mesh, *box.first.shape, sizes, Walls::remeshed);
      expect_valid(mesh);
      EXPECT_NEAR(total_volume(mesh), 3, 1e-9);
      EXPECT_GT(share_of_fitting_edges(mesh, sizes), 0.95);
    }
}

TEST(Remesh, AForksVerticesStayOnItsSurface)
{
  const RemeshingStart fork(bifurcation_mesh(0.1));
  for (unsigned int seed = 0; seed < 4; ++seed)
    {
      SCOPED_TRACE(seed);
      std::mt19937 random(seed);
      const SymmetricMatrix size =
        stretched(0.1, 1 + 0.6 * seed, random_direction(random));
      const SizeField sizes = [&](const Point &) {
        return size;
      };
      const Mesh mesh =
        remesh(fork.first.mesh, *fork.first.shape, sizes, Walls::remeshed);
      expect_valid(mesh);
      EXPECT_NEAR(total_volume(mesh) / enclosed_volume(fork.surface.as_mesh()), 1, 0.04);
      EXPECT_GT(share_of_fitting_edges(mesh, sizes), 0.95);
      for (const Face &face : mesh.faces)
        for (const Triangle &triangle : face.triangles)
          ASSERT_LT(fork.first.bounds->tree.nearest(mesh.vertices[triangle[0]]).distance,
                    1e-6);
    }
}

TEST(Remesh, KeptWallsStayWhileTheInsideAndTheCapsChange)
{
  const RemeshingStart pipe(pipe_mesh(0.5, 2, 0.1));
  const Mesh &before = pipe.first.mesh;
  const Mesh after = remesh(
    before, *pipe.first.shape,
    [](const Point &) { return SymmetricMatrix::isotropic(60); }, Walls::kept);
  expect_valid(after);
  EXPECT_NEAR(total_volume(after) / total_volume(before), 1, 1e-9);
  for (unsigned int region = 0; region < after.faces.size(); ++region)
    if (pipe.first.shape->regions[region].is_cap)
      EXPECT_GT(after.faces[region].triangles.size(),
                before.faces[region].triangles.size());
    else
      EXPECT_EQ(after.faces[region].triangles.size(),
                before.faces[region].triangles.size());
}
