#include "mask_surface.h"

#include "base/limits.h"
#include "mask.h"
#include "mesh/surface/rim.h"
#include "mesh/surface/smooth.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace hb_ns
{
  namespace
  {
    /// The faces between inside and outside, with the image's indices as coordinates.
    /// They hold exactly the volume of the voxels.
    Surface
    faces_of_voxels(const Mask &mask, const std::string &source)
    {
      Surface surface((Mesh()));
      surface.source = source;
      surface.parts = {{"wall"}};
      // A corner goes by the voxel whose lowest corner it is.
      std::unordered_map<Mask::Voxel, unsigned int> numbers;
      const auto corner = [&](const Mask::Voxel voxel) {
        const auto [entry, is_new] = numbers.emplace(voxel, surface.points.size());
        if (is_new)
          surface.points.push_back(mask.indices_of(voxel) - Point{{0.5, 0.5, 0.5}});
        return entry->second;
      };
      for (const Mask::Voxel voxel : mask.inner_voxels())
        for (unsigned int axis = 0; axis < 3; ++axis)
          for (const int sign : {-1, 1})
            if (mask.states[voxel + sign * mask.strides[axis]] == Mask::outside)
              {
                const Mask::Voxel start = sign > 0 ? voxel + mask.strides[axis] : voxel;
                const int right = mask.strides[(axis + (sign > 0 ? 1 : 2)) % 3];
                const int up = mask.strides[(axis + (sign > 0 ? 2 : 1)) % 3];
                const std::array<unsigned int, 4> square{
                  corner(start), corner(start + right), corner(start + right + up),
                  corner(start + up)};
                surface.add({square[0], square[1], square[2]}, 0);
                surface.add({square[0], square[2], square[3]}, 0);
                if (surface.triangles.size() > limits::max_mask_triangles)
                  throw InputError(fmt::format(
                    "{} has a wall of over {} triangles. Remove its noise, crop it, or "
                    "resample it with larger voxels.",
                    source, limits::max_mask_triangles));
              }
      return surface;
    }

    /// A dent in an end at the image's edge has a wall of its own, and so is filled.
    void
    keep_main_wall(Surface &surface)
    {
      constexpr double largest_dent = 0.1;
      const std::vector<Piece> pieces = pieces_of(surface, neighbours_of(surface), false);
      if (pieces.empty())
        throw InputError(surface.source +
                         " is all vessel, and has no wall. Check Mesh/Labels.");
      const Piece &wall = largest_of(pieces);
      if (surface.triangles.size() > (1 + largest_dent) * wall.size())
        throw InputError(fmt::format("{}: the image's edges cut the wall into {} pieces, "
                                     "so the vessel does not fit into the image. "
                                     "Segment it in a larger one, or check Mesh/Labels.",
                                     surface.source, pieces.size()));
      keep_only(surface, wall);
    }

    /// Those of Catmull and Rom's cubic, for four points of which the middle two are at 0
    /// and 1.
    std::array<double, 4>
    cubic_weights(const double x)
    {
      const double y = 1 - x;
      return {-0.5 * x * y * y, y * (1 + x - 1.5 * x * x), x * (1 + y - 1.5 * y * y),
              -0.5 * y * x * x};
    }

    /// Straight lines between the voxels would narrow a round vessel.
    double
    value_between_voxels(const Image &image, const Point &indices)
    {
      const auto &sizes = image.grid.sizes;
      std::array<std::array<double, 4>, 3> weights{};
      std::array<std::array<std::size_t, 4>, 3> places{};
      for (unsigned int d = 0; d < 3; ++d)
        {
          const double low = std::floor(indices[d]);
          weights[d] = cubic_weights(indices[d] - low);
          for (unsigned int i = 0; i < 4; ++i)
            places[d][i] =
              static_cast<std::size_t>(std::clamp(low + i - 1, 0., sizes[d] - 1.));
        }
      double sum = 0;
      for (unsigned int k = 0; k < 4; ++k)
        for (unsigned int j = 0; j < 4; ++j)
          for (unsigned int i = 0; i < 4; ++i)
            sum += weights[0][i] * weights[1][j] * weights[2][k] *
                   image.values[places[0][i] +
                                sizes[0] * (places[1][j] + sizes[1] * places[2][k])];
      return sum;
    }

    /// Along its normal, each vertex goes to the level if that is within a voxel.
    void
    move_to_level(Surface &surface, const Image &image, const double level)
    {
      const std::vector<Point> normals = moving_directions(surface);
      for (std::size_t v = 0; v < normals.size(); ++v)
        {
          const auto is_above = [&](const double offset) {
            return value_between_voxels(image, surface.points[v] + offset * normals[v]) >
                   level;
          };
          double inner = -0.7, outer = 0.7;
          if (is_above(inner) == is_above(outer))
            continue;
          while (outer - inner > 1e-3)
            {
              const double middle = (inner + outer) / 2;
              (is_above(middle) == is_above(inner) ? inner : outer) = middle;
            }
          surface.points[v] += inner * normals[v];
        }
    }
  } // namespace

  Surface
  surface_of_mask(const Image &image, const std::vector<double> &labels, Log &log)
  {
    const VoxelGrid &grid = image.grid;
    const Lumen lumen = lumen_of(image, labels, log);
    log.print(fmt::format(
      "Mask: {}: {} x {} x {} voxels of {:.3g} x {:.3g} x {:.3g} {}; {}", image.source,
      grid.sizes[0], grid.sizes[1], grid.sizes[2], norm(grid.steps[0]),
      norm(grid.steps[1]), norm(grid.steps[2]), grid.unit, lumen.kind));
    log.print("  Coordinates are the file's: " + grid.convention);
    Mask mask(image, lumen);
    clean(mask, image, log);

    // In indices, so that the longer steps between thick slices are smoothed further.
    Surface surface = faces_of_voxels(mask, image.source);
    keep_main_wall(surface);
    smooth(surface, width_of_steps);
    if (lumen.level)
      {
        move_to_level(surface, image, *lumen.level);
        smooth(surface, width_of_facets);
      }

    for (Point &point : surface.points)
      point = grid.place_of(point);
    if (grid.voxel_volume() < 0)
      for (Triangle &triangle : surface.triangles)
        std::swap(triangle[0], triangle[1]);
    surface.voxel_size = std::cbrt(std::abs(grid.voxel_volume()));
    log.print(fmt::format("  Its smooth wall holds {:.5g} {}^3", volume_within(surface),
                          grid.unit));
    return surface;
  }
} // namespace hb_ns
