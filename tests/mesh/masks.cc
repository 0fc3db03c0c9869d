#include "base/text/text.h"
#include "mesh/centreline/centrelines.h"
#include "mesh/geometry.h"
#include "mesh/image/mask_surface.h"
#include "mesh/surface/rim.h"
#include "mesh/surface/search.h"

#include <support/files.h>
#include <support/voxels.h>

#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::vector<Tube> lone_tube{{{}, {{9, 14, 36}}, 4}};

  float &
  voxel_at(Image &image, const Point &place)
  {
    std::size_t voxel = 0;
    for (const unsigned int d : {2, 1, 0})
      voxel = voxel * image.grid.sizes[d] +
              std::lround((place[d] - image.grid.origin[d]) / image.grid.steps[d][d]);
    return image.values[voxel];
  }

  /// Only the voxels from `first` to `last`.
  Image
  part_of(const Image &image,
          const std::array<std::size_t, 3> &first,
          const std::array<std::size_t, 3> &last)
  {
    const auto &sizes = image.grid.sizes;
    Image part{image.source, image.grid};
    part.grid.origin =
      image.grid.place_of({{double(first[0]), double(first[1]), double(first[2])}});
    for (unsigned int d = 0; d < 3; ++d)
      part.grid.sizes[d] = last[d] - first[d] + 1;
    for (std::size_t k = first[2]; k <= last[2]; ++k)
      for (std::size_t j = first[1]; j <= last[1]; ++j)
        for (std::size_t i = first[0]; i <= last[0]; ++i)
          part.values.push_back(image.values[i + sizes[0] * (j + sizes[1] * k)]);
    return part;
  }

  Image
  bounding_box_of(const Image &image)
  {
    const auto &sizes = image.grid.sizes;
    std::array<std::size_t, 3> first = sizes, last{};
    for (std::size_t voxel = 0; voxel < image.values.size(); ++voxel)
      if (image.values[voxel] > 0)
        {
          const std::array at{voxel % sizes[0], voxel / sizes[0] % sizes[1],
                              voxel / sizes[0] / sizes[1]};
          for (unsigned int d = 0; d < 3; ++d)
            {
              first[d] = std::min(first[d], at[d]);
              last[d] = std::max(last[d], at[d]);
            }
        }
    return part_of(image, first, last);
  }

  /// Its branches fork twice, and stay apart.
  struct RandomTree
  {
    explicit RandomTree(std::mt19937 &random)
    {
      std::normal_distribution<double> normal;
      const Point direction = unit({{normal(random), normal(random), normal(random)}});
      const double radius = std::uniform_real_distribution<double>(3.6, 4.4)(random);
      tubes = {{{}, 6 * radius * direction, radius}};
      lengths = {6 * radius};
      fork(0, random);
      fork(1, random);
    }

    void
    fork(const std::size_t parent, std::mt19937 &random)
    {
      const auto between = [&](const double low, const double high) {
        return std::uniform_real_distribution<double>(low, high)(random);
      };
      const auto [start, end, radius] = tubes[parent];
      const Point ahead = unit(end - start);
      // The second fork is square to the first.
      const double turn = between(0, 2 * pi);
      const auto [right, up] = axes_across(ahead);
      const Point aside = parent == 0 ? std::cos(turn) * right + std::sin(turn) * up
                                      : unit(cross(ahead, tubes[0].end));
      for (const double sign : {-1, 1})
        {
          const double angle = between(0.5, 0.9), own = between(0.72, 0.9) * radius,
                       length = between(8, 10) * own;
          tubes.push_back(
            {end,
             end + length * (std::cos(angle) * ahead + sign * std::sin(angle) * aside),
             own});
          lengths.push_back(lengths[parent] + length);
        }
    }

    std::vector<Tube> tubes;
    /// From the root to each one's end.
    std::vector<double> lengths;
  };
} // namespace

TEST(Masks, ATubeOfFourVoxelsKeepsItsRadius)
{
  // Exactly along a row of voxels, the mask itself repeats one rounding error.
  for (const auto &[end, spacing] :
       std::vector<std::array<Point, 2>>{{{{{9, 14, 36}}, {{1, 1, 1}}}},
                                         {{{{22, 24, 27}}, {{1, 1, 1}}}},
                                         {{{{1, 2, 40}}, {{1, 1, 1}}}},
                                         {{{{30, 9, 25}}, {{0.8, 0.8, 1.6}}}}})
    {
      const std::vector<Tube> tube{{{}, end, 4}};
      Log log;
      const Surface surface =
        prepared_mask(mask_of(tube, grid_around(tube, spacing)), log);
      SCOPED_TRACE(log.text());
      EXPECT_EQ(surface.cap_names().size(), 2);
      double area = 0, offset = 0, lean = 0;
      for (unsigned int t = 0; t < surface.triangles.size(); ++t)
        if (const Point own = surface.area_vector(t); !surface.is_on_cap(t))
          {
            area += norm(own);
            offset += norm(own) * distance_to(tube, surface.centre(t));
            lean += std::abs(dot(own, unit(end)));
          }
        else if (norm(own) > 0.1)
          {
            EXPECT_GT(std::abs(dot(unit(own), unit(end))), 0.98);
          }
      EXPECT_LT(std::abs(offset / area), 0.015 * 4);
      // Steps would make it about 0.4.
      EXPECT_LT(lean / area, 0.06);
      EXPECT_TRUE(contains(log.text(), "voxels per radius"));
      EXPECT_TRUE(log.warnings().empty());
    }
}

TEST(Masks, LabelsAndLevelSetsGiveTheVessel)
{
  const double volume = pi * 16 * (norm(lone_tube[0].end) + 16. / 3);
  const Image level_set = level_set_of(lone_tube, grid_around(lone_tube));
  const auto volume_of = [&](const std::function<float(float)> &value,
                             const std::vector<double> &labels = {}) {
    Image image = level_set;
    std::transform(image.values.begin(), image.values.end(), image.values.begin(), value);
    Log log;
    return volume_within(surface_of_mask(image, labels, log));
  };
  EXPECT_NEAR(volume_of([](const float depth) { return depth; }) / volume, 1, 0.02);
  EXPECT_NEAR(volume_of([](const float depth) { return -depth; }) / volume, 1, 0.02);
  EXPECT_NEAR(volume_of([](const float depth) { return 1 / (1 + std::exp(6 * depth)); }) /
                volume,
              1, 0.02);
  EXPECT_NEAR(volume_of([](const float depth) { return depth < 0 ? 255 : -1; }) / volume,
              1, 0.02);
  const auto with_sheath = [](const float depth) {
    return depth < 0 ? 7 : depth < 2 ? 3 : 0;
  };
  EXPECT_NEAR(volume_of(with_sheath, {7}) / volume, 1, 0.02);
  EXPECT_GT(volume_of(with_sheath) / volume, 2);
  expect_input_error([&] { volume_of(with_sheath, {5}); }, {"Mesh/Labels", "of 3, 7"});
  expect_input_error([&] { volume_of(with_sheath, {0}); },
                     {"surroundings", "among 3, 7"});

  std::mt19937 random(1); // NOLINT(cert-msc32-c, cert-msc51-cpp)
  std::normal_distribution<float> noise(0, 20);
  for (const float tissue : {40.F, -60.F, 500.F})
    expect_input_error(
      [&] {
        volume_of([&](const float depth) {
          return std::round(tissue + noise(random) + 300 / (1 + std::exp(2 * depth)));
        });
      },
      {"a scan", "Segment it"});
  expect_input_error([&] { volume_of([](float) { return 0; }); }, {"is empty"});
}

TEST(Masks, SpecksHolesAndThinBranchesAreReported)
{
  std::vector<Tube> tubes = lone_tube;
  tubes.push_back({0.5 * tubes[0].end, {{30, 7, 14}}, 1.9});
  Image image = mask_of(tubes, grid_around(tubes));
  voxel_at(image, {{28, 0, 35}}) = 1;
  voxel_at(image, 0.25 * tubes[0].end) = 0;
  Log log;
  const std::vector<Point> caps = cap_centres(prepared_mask(image, log));
  ASSERT_EQ(caps.size(), 3);
  EXPECT_GT(caps[2][0], 25);
  for (const char *words :
       {"1 speck is left out", "1 hole is", "voxels per radius, which is too few"})
    EXPECT_TRUE(contains(join(log.warnings()), words)) << log.text();

  Preparation preparation;
  preparation.smallest_radius = 2.5;
  const std::vector<Point> shorter = cap_centres(prepared_mask(image, log, preparation));
  ASSERT_EQ(shorter.size(), 3);
  EXPECT_LT(shorter[2][0], 14);
  EXPECT_TRUE(contains(log.text(), "1 thin branch is cut off"));
}

TEST(Masks, AnEndAtTheImagesEdgeIsCutSquare)
{
  const std::vector<Tube> tube{{{{-20, 0, -20}}, {{50, 0, 50}}, 4}};
  VoxelGrid grid = grid_around(tube);
  grid.origin[2] = 0;
  grid.sizes[2] = 30;
  Log log;
  const Surface surface = prepared_mask(mask_of(tube, grid), log);
  const Mesh mesh = surface.as_mesh();
  ASSERT_EQ(mesh.faces.size(), 3);
  for (const Face &face : mesh.faces)
    if (face.name != "wall")
      {
        EXPECT_NEAR(mesh.area(face) / (16 * pi), 1, 0.06) << log.text();
      }
}

TEST(Masks, OneThatIsCroppedToItsBoundingBoxKeepsItsWallAndEnds)
{
  const std::vector<Tube> straight{{{}, {{0, 0, 50}}, 4.3}};
  const std::vector<Tube> fork{{{}, {{0, 0, 30}}, 4.3},
                               {{{0, 0, 30}}, {{17, 0, 55}}, 3.4},
                               {{{0, 0, 30}}, {{-19, 0, 52}}, 3.1}};
  for (const auto &tubes : {straight, fork})
    {
      const Image whole = mask_of(tubes, grid_around(tubes));
      Log log;
      const std::vector<Point> expected = cap_centres(prepared_mask(whole, log)),
                               found =
                                 cap_centres(prepared_mask(bounding_box_of(whole), log));
      ASSERT_EQ(found.size(), tubes.size() == 1 ? 2 : 3) << log.text();
      for (const Point &cap : found)
        EXPECT_TRUE(
          std::any_of(expected.begin(), expected.end(),
                      [&](const Point &other) { return norm(cap - other) < 4; }));
      EXPECT_TRUE(contains(join(log.warnings()), "touches or clips"));
    }
}

TEST(Masks, ADentInAnEndIsFilledAndASliceOfAVesselIsRefused)
{
  const std::vector<Tube> tube{{{}, {{0, 0, 50}}, 5.3}};
  const Image whole = mask_of(tube, grid_around(tube));
  const std::size_t last = whole.grid.sizes[0] - 1;
  Image piece = part_of(whole, {0, 0, 15}, {last, last, 45});
  voxel_at(piece, {{0, 0, piece.grid.origin[2]}}) = 0;
  Log log;
  EXPECT_EQ(prepared_mask(piece, log).cap_names().size(), 2);

  const Image slice = part_of(whole, {0, last / 2 - 1, 15}, {last, last / 2 + 2, 45});
  expect_input_error([&] { prepared_mask(slice, log); }, {"does not fit into the image"});
}

TEST(Masks, ACutThatTakesTheFirstCapsNameIsPointedOut)
{
  // Its bulge is wider than either end.
  const std::vector<Tube> tubes{{{}, {{0, 3, 30}}, 3.6},
                                {{{0, 3, 30}}, {{0, 6, 60}}, 4.4},
                                {{{0, 6, 60}}, {{0, 9, 90}}, 3}};
  const Image image = mask_of(tubes, grid_around(tubes));
  for (const auto &[cut, is_renamed] :
       {std::pair(Point{{0, 4.5, 45}}, true), {Point{{0, 7.5, 75}}, false}})
    {
      Preparation preparation;
      preparation.wanted_faces = {"cap_1"};
      preparation.cuts = {cut + Point{{0, 0.5, 5}}};
      Log log;
      prepared_mask(image, log, preparation);
      EXPECT_EQ(contains(join(log.warnings()), "is cap_2 with them"), is_renamed)
        << log.text();
    }
}

TEST(RandomMasks, ThatShowOnlyScrapsOfAVesselArePreparedOrRefused)
{
  unsigned int n_prepared = 0, n_refused = 0;
  for (unsigned int seed = 1; seed <= 24; ++seed)
    {
      std::mt19937 random(seed);
      VoxelGrid grid;
      grid.sizes = {20, 20, 3 + seed};
      std::uniform_real_distribution<double> share(0, 1), radius(1.5, 6);
      std::normal_distribution<double> normal;
      const Point middle{
        {19 * share(random), 19 * share(random), (2 + seed) * share(random)}};
      const Point half = 40 * unit({{normal(random), normal(random), normal(random)}});
      const std::vector<Tube> tubes{{middle - half, middle + half, radius(random)}};
      try
        {
          Log log;
          const Surface surface = prepared_mask(mask_of(tubes, grid), log);
          EXPECT_GT(volume_within(surface), 0) << seed;
          EXPECT_TRUE(open_rims(surface, neighbours_of(surface)).empty()) << seed;
          ++n_prepared;
        }
      catch (const InputError &)
        {
          ++n_refused;
        }
    }
  EXPECT_GT(n_prepared, 0);
  EXPECT_GT(n_refused, 0);
}

TEST(RandomMasks, KeepTheEndsVolumesAndLengthsOfTheirTrees)
{
  for (unsigned int seed = 1; seed <= 6; ++seed)
    {
      std::mt19937 random(seed);
      const RandomTree tree(random);
      std::uniform_real_distribution<double> spacing(0.8, 1.25);
      VoxelGrid grid =
        grid_around(tree.tubes, {{spacing(random), spacing(random), spacing(random)}});
      if (seed % 2 == 0)
        {
          grid.origin += (grid.sizes[0] - 1.) * grid.steps[0];
          grid.steps[0] = -grid.steps[0];
        }
      Log log;
      const Surface whole = surface_of_mask(mask_of(tree.tubes, grid), {}, log);
      const Surface surface = prepare_surface(whole, {}, log);
      SCOPED_TRACE(std::to_string(seed) + '\n' + log.text());

      // Each tube's volume, less the share that earlier ones hold.
      double volume = 0;
      std::uniform_real_distribution<double> uniform(-1, 1);
      for (auto tube = tree.tubes.begin(); tube != tree.tubes.end(); ++tube)
        {
          constexpr unsigned int n_samples = 20000;
          const Point ahead = unit(tube->end - tube->start);
          const auto [right, up] = axes_across(ahead);
          const double radius = tube->radius,
                       half = norm(tube->end - tube->start) / 2 + radius;
          const std::vector<Tube> own{*tube}, earlier(tree.tubes.begin(), tube);
          for (unsigned int sample = 0; sample < n_samples; ++sample)
            if (const Point place =
                  0.5 * (tube->start + tube->end) + half * uniform(random) * ahead +
                  radius * uniform(random) * right + radius * uniform(random) * up;
                distance_to(own, place) < 0 && distance_to(earlier, place) > 0)
              volume += 8 * half * radius * radius / n_samples;
        }
      EXPECT_NEAR(volume_within(whole) / volume, 1, 0.03);

      const Centrelines lines(surface);
      ASSERT_EQ(lines.paths.size(), 3);
      EXPECT_TRUE(lines.links.empty());
      const double lost_at_root = norm(lines.paths[0].stations[0].place);
      EXPECT_LT(lost_at_root, 2.5 * tree.tubes[0].radius);
      for (const std::size_t leaf : {2, 3, 4})
        {
          const auto lost = [&](const Centrelines::Line &path) {
            return norm(path.stations.back().place - tree.tubes[leaf].end);
          };
          const Centrelines::Line &path = *std::min_element(
            lines.paths.begin(), lines.paths.end(),
            [&](const auto &a, const auto &b) { return lost(a) < lost(b); });
          EXPECT_LT(lost(path), 2.5 * tree.tubes[leaf].radius);
          EXPECT_NEAR((lost_at_root + path.stations.back().distance + lost(path)) /
                        tree.lengths[leaf],
                      1, 0.05);
        }
    }
}

TEST(RealMasks, ALevelSetHoldsTheVolumeOfVmtksSurface)
{
  SKIP_WITHOUT_DATA();
  Log log;
  const Surface surface = surface_of_mask(
    read_image(data_path("masks/aorta-iliac/aorta-final-levelset.mha")), {}, log);
  EXPECT_NEAR(volume_within(surface) / 13184, 1, 0.02);
  EXPECT_EQ(prepare_surface(surface, {}, log).cap_names().size(), 3);
}
