#include "base/text/text.h"
#include "mesh/generate/surface_mesher.h"
#include "mesh/geometry.h"
#include "mesh/read/files.h"
#include "mesh/surface/cross_section.h"
#include "mesh/surface/rim.h"

#include <support/files.h>
#include <support/voxels.h>

#include <algorithm>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::vector<Tube> forked_tubes{{{}, {{0, 0, 30}}, 5},
                                       {{{0, 0, 30}}, {{17, 3, 58}}, 4},
                                       {{{0, 0, 30}}, {{-19, 0, 54}}, 3.4}};

  const Surface &
  rounded_fork()
  {
    static const Surface surface = surface_around(forked_tubes);
    return surface;
  }

  /// It has a cap near each end of the fork, and its wall is the fork's.
  void
  expect_fork(const Surface &rough,
              const std::string &remark,
              const double tolerance = 0.1)
  {
    Log log;
    const Surface surface = prepare_surface(rough, {}, log);
    SCOPED_TRACE(log.text());
    EXPECT_TRUE(contains(log.text(), remark)) << remark;
    const std::vector<Point> caps = cap_centres(surface);
    ASSERT_EQ(caps.size(), 3);
    EXPECT_LT(norm(caps[0]), 12);
    for (const unsigned int branch : {1, 2})
      EXPECT_LT(norm(caps[branch] - forked_tubes[branch].end), 12);
    double area = 0, gap = 0;
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      if (!surface.is_on_cap(t))
        {
          area += norm(surface.area_vector(t));
          gap += norm(surface.area_vector(t)) *
                 std::abs(distance_to(forked_tubes, surface.centre(t)));
        }
    EXPECT_LT(gap / area, tolerance);
    EXPECT_TRUE(open_rims(surface, neighbours_of(surface)).empty());
  }

  unsigned int
  vertex_near(const Surface &surface, const Point &place)
  {
    return PointTree(surface.points).nearest(place, 1)[0];
  }

  /// Merges the vertices in each box, which leaves few facets and some bad edges.
  Surface
  clustered(Surface surface, const double side)
  {
    std::map<std::array<long, 3>, Point> first_in_box;
    for (Point &point : surface.points)
      {
        // Tilted against the voxels.
        const Point tilted =
          (1 / side) * (point + 0.3 * cross(point, Point{{1, 0.7, 0.2}}));
        const std::array box{std::lround(tilted[0]), std::lround(tilted[1]),
                             std::lround(tilted[2])};
        point = first_in_box.emplace(box, point).first->second;
      }
    return surface;
  }
} // namespace

TEST(RoughSurfaces, RoundedAndRaggedEndsAreCutSquare)
{
  expect_fork(rounded_fork(), "3 ends cut square");
  Surface ragged = rounded_fork();
  ragged.remove_if([&](const unsigned int t) {
    const Point at = ragged.centre(t);
    return at[2] < 2 + 1.5 * std::sin(3 * std::atan2(at[1], at[0]));
  });
  expect_fork(ragged, "3 ends cut square");
}

TEST(RoughSurfaces, SmallFaultsAreMendedAndReported)
{
  const Point place{{5, 0, 15}};
  Surface torn = rounded_fork();
  torn.remove_if(
    [&](const unsigned int t) { return norm(torn.centre(t) - place) < 1.1; });
  expect_fork(torn, "1 small tear is filled");

  Surface folded = rounded_fork();
  folded.points[vertex_near(folded, place)] += Point{{-0.4, 0, 2.5}};
  folded.points[vertex_near(folded, place + Point{{0, 0.3, 3.3}})] +=
    Point{{0.4, 0, -2.5}};
  folded.points[vertex_near(folded, place + Point{{0, 0, 1}})] += Point{{-1, 0, 0}};
  expect_fork(folded, "triangles that cross are mended");

  // A second sheet over a few triangles, with their rim.
  Surface doubled = rounded_fork();
  const unsigned int hub = vertex_near(doubled, place);
  doubled.points.push_back(doubled.points[hub] + Point{{0.5, 0, 0}});
  for (Triangle triangle : rounded_fork().triangles)
    if (std::count(triangle.begin(), triangle.end(), hub) > 0)
      {
        std::replace(triangle.begin(), triangle.end(), hub,
                     unsigned(doubled.points.size() - 1));
        doubled.add(triangle, 0);
      }
  expect_fork(doubled, "Warning");
}

TEST(RoughSurfaces, StepsAndCoarseFacetsAreSmoothed)
{
  const Image mask = mask_of(forked_tubes, grid_around(forked_tubes));
  const auto &[sizes, origin, steps, convention, length_unit] = mask.grid;
  Surface stairs((Mesh()));
  stairs.parts = {{"wall"}};
  const std::array<std::size_t, 3> strides{1, sizes[0], sizes[0] * sizes[1]};
  for (std::size_t v = 0; v + strides[2] < mask.values.size(); ++v)
    for (unsigned int d = 0; d < 3; ++d)
      if (mask.values[v] != mask.values[v + strides[d]])
        {
          Point corner{{double(v % sizes[0]) - 0.5,
                        double(v / strides[1] % sizes[1]) - 0.5,
                        std::floor(double(v) / strides[2]) - 0.5}};
          corner[d] += 1;
          const unsigned int first = stairs.points.size();
          for (const Point &offset : {Point{}, steps[(d + 1) % 3], steps[(d + 2) % 3],
                                      steps[(d + 1) % 3] + steps[(d + 2) % 3]})
            stairs.points.push_back(mask.grid.place_of(corner + offset));
          stairs.add({first, first + 1, first + 3}, 0);
          stairs.add({first, first + 3, first + 2}, 0);
        }
  expect_fork(stairs, "steps of voxels");
  expect_fork(clustered(rounded_fork(), 3), "coarse facets", 0.35);
}

TEST(RoughSurfaces, ASacAndItsFlatSpotAreNoEnds)
{
  std::vector<Tube> tubes = forked_tubes;
  tubes.push_back({{{0, 0, 16}}, {{0, 9, 16}}, 3.5});
  tubes.push_back({{{0, 13, 16}}, {{0, 16, 16}}, 7});
  Surface surface = surface_around(tubes);
  for (Point &point : surface.points)
    point[1] = std::min(point[1], 20.5);
  Log log;
  const std::vector<Point> caps = cap_centres(prepare_surface(surface, {}, log));
  ASSERT_EQ(caps.size(), 3) << log.text();
  for (const Point &cap : caps)
    EXPECT_LT(cap[1], 5);

  // The release made that spot a cap, and its cases keep their faces.
  const Slicer slicer(surface);
  cut_at(surface, {slicer.through({{0, 0, 3}}, {{0, 0, 1}}).value()});
  surface.remove_if([&](const unsigned int t) { return surface.is_on_cap(t); });
  Preparation stored{{"cap_*", "wall"}};
  const std::vector<Point> former = cap_centres(prepare_surface(surface, stored, log));
  EXPECT_TRUE(std::any_of(former.begin(), former.end(),
                          [](const Point &cap) { return cap[1] > 20; }));
  EXPECT_TRUE(contains(log.text(), "or on a sac")) << log.text();
  stored.cuts_ends = true;
  EXPECT_EQ(prepare_surface(surface, stored, log).cap_names().size(), 3);
}

TEST(RoughSurfaces, CutsCropATree)
{
  Log log;
  Preparation preparation;
  preparation.cuts = {{{1, 0, 12}}, 0.5 * (forked_tubes[1].start + forked_tubes[1].end)};
  preparation.reject_cut = [](std::size_t, const Surface &) {
    throw InputError("outside");
  };
  const std::vector<Point> caps =
    cap_centres(prepare_surface(rounded_fork(), preparation, log));
  ASSERT_EQ(caps.size(), 3);
  EXPECT_LT(norm(caps[0] - Point{{0, 0, 12}}), 0.2);
  EXPECT_LT(norm(caps[1] - preparation.cuts[1]), 0.2);
  preparation.cuts = {{{30, 0, 5}}};
  expect_input_error([&] { prepare_surface(rounded_fork(), preparation, log); },
                     {"outside"});
}

TEST(RoughSurfaces, ABranchThatHugsItsParentIsMeshed)
{
  // As a coronary artery runs down an aorta, at first a radius away.
  const std::vector<Tube> tubes{{{}, {{0, 0, 70}}, 10},
                                {{{0, 0, 12}}, {{15, 0, 12}}, 2.5},
                                {{{15, 0, 12}}, {{15, 0, 60}}, 2.5}};
  Surface surface = surface_around(tubes);
  for (Point &point : surface.points)
    if (point[0] > 11.5)
      point[0] =
        std::max(point[0] - 2.6 * std::clamp((point[2] - 16) / 8, 0., 1.), 10.003);
  Log log;
  Section limits;
  limits.declare({{"Maximum cells", "", ""}, {"Time limit", "", ""}});
  SurfaceMesher mesher(prepare_surface(surface, {}, log), MeshingLimits(limits));
  const Mesh mesh = mesher.mesh(mesher.own_pattern(log), {{1e30, 2}, {}}, log);
  EXPECT_TRUE(contains(log.text(), "moved apart")) << log.text();
  EXPECT_LT(mesh.cells.size(), 50'000) << log.text();
  EXPECT_NEAR(enclosed_volume(mesh) / volume_within(mesher.surface), 1, 0.02);
}

TEST(RoughSurfaces, APleatIsSmoothedAway)
{
  Surface pleated = rounded_fork();
  for (Point &point : pleated.points)
    if (point[0] > 3 && point[2] > 15 && point[2] < 16)
      point += Point{{0.05, 0, -1.6}};
  expect_fork(pleated, "mended");
}

TEST(RealRoughSurfaces, HaveTheirVesselsEndsAsCaps)
{
  SKIP_WITHOUT_DATA();
  for (const auto &[file, n_ends] :
       std::map<std::string, std::size_t>{{"flat-dome.obj", 4},
                                          {"rounded-ends.stl", 3},
                                          {"runaway.obj", 3},
                                          {"staircase.stl", 3},
                                          {"three-bad-edges.stl", 5}})
    {
      Log log;
      const Surface rough(read_mesh(data_path("rough-surfaces/" + file), "", log));
      EXPECT_EQ(prepare_surface(rough, {}, log).cap_names().size(), n_ends) << log.text();
    }
}
