#include "voxels.h"

#include "mesh/image/mask_surface.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <limits>

namespace hb_ns::tests
{
  double
  distance_to(const std::vector<Tube> &tubes, const Point &point)
  {
    double least = std::numeric_limits<double>::infinity();
    for (const auto &[start, end, radius] : tubes)
      {
        // Plain numbers, as tests are not optimised.
        const double *p = point.entries.data(), *a = start.entries.data(),
                     *b = end.entries.data();
        double along = 0, length = 1e-30, square = 0;
        for (int d = 0; d < 3; ++d)
          {
            along += (p[d] - a[d]) * (b[d] - a[d]);
            length += (b[d] - a[d]) * (b[d] - a[d]);
          }
        const double share = along < 0 ? 0 : along > length ? 1 : along / length;
        for (int d = 0; d < 3; ++d)
          {
            const double offset = p[d] - a[d] - share * (b[d] - a[d]);
            square += offset * offset;
          }
        least = std::min(least, std::sqrt(square) - radius);
      }
    return least;
  }

  VoxelGrid
  grid_around(const std::vector<Tube> &tubes, const Point &spacing)
  {
    VoxelGrid grid;
    for (unsigned int d = 0; d < 3; ++d)
      {
        double low = tubes[0].start[d], high = low;
        for (const auto &[start, end, radius] : tubes)
          {
            low = std::min({low, start[d] - radius, end[d] - radius});
            high = std::max({high, start[d] + radius, end[d] + radius});
          }
        grid.origin[d] = low - 3.1 * spacing[d];
        grid.steps[d][d] = spacing[d];
        grid.sizes[d] = static_cast<std::size_t>((high - low) / spacing[d]) + 8;
      }
    return grid;
  }

  Image
  level_set_of(const std::vector<Tube> &tubes, const VoxelGrid &grid)
  {
    Image image{"tubes", grid};
    for (std::size_t k = 0; k < grid.sizes[2]; ++k)
      for (std::size_t j = 0; j < grid.sizes[1]; ++j)
        {
          Point place = grid.place_of({{0, double(j), double(k)}});
          for (std::size_t i = 0; i < grid.sizes[0]; ++i, place += grid.steps[0])
            image.values.push_back(static_cast<float>(distance_to(tubes, place)));
        }
    return image;
  }

  Image
  mask_of(const std::vector<Tube> &tubes, const VoxelGrid &grid)
  {
    Image image = level_set_of(tubes, grid);
    for (float &value : image.values)
      value = value < 0 ? 1 : 0;
    return image;
  }

  Surface
  surface_around(const std::vector<Tube> &tubes, const double spacing)
  {
    Log log;
    Surface surface = surface_of_mask(
      level_set_of(tubes, grid_around(tubes, {{spacing, spacing, spacing}})), {}, log);
    surface.voxel_size = 0;
    return surface;
  }

  Surface
  prepared_mask(const Image &image, Log &log, const Preparation &preparation)
  {
    return prepare_surface(surface_of_mask(image, {}, log), preparation, log);
  }

  std::vector<Point>
  cap_centres(const Surface &surface)
  {
    std::vector<Point> centres;
    for (unsigned int part = 0; part < surface.parts.size(); ++part)
      if (surface.parts[part].is_cap)
        {
          Point moment = {};
          double area = 0;
          for (unsigned int t = 0; t < surface.triangles.size(); ++t)
            if (surface.part_of[t] == part)
              {
                area += norm(surface.area_vector(t));
                moment += norm(surface.area_vector(t)) * surface.centre(t);
              }
          centres.push_back((1 / area) * moment);
        }
    return centres;
  }

  std::string
  nrrd_file(const Image &image)
  {
    const VoxelGrid &grid = image.grid;
    const auto vector = [](const Point &p) {
      return fmt::format("({},{},{})", p[0], p[1], p[2]);
    };
    return fmt::format("NRRD0004\n# Complete NRRD file format specification at:\n"
                       "# http://teem.sourceforge.net/nrrd/format.html\ntype: unsigned "
                       "char\ndimension: 3\n"
                       "space: left-posterior-superior\nsizes: {} {} {}\nspace "
                       "directions: {} {} {}\n"
                       "kinds: domain domain domain\nencoding: gzip\nspace origin: {}\n"
                       "Segment0_Color:=0.5 0.68 0.5\nSegment0_Name:=sizes: 1\n\n",
                       grid.sizes[0], grid.sizes[1], grid.sizes[2], vector(grid.steps[0]),
                       vector(grid.steps[1]), vector(grid.steps[2]),
                       vector(grid.origin)) +
           packed({image.values.begin(), image.values.end()});
  }

  std::string
  packed(const std::string &bytes, const bool as_gzip)
  {
    z_stream stream{};
    deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + (as_gzip ? 16 : 0), 8,
                 Z_DEFAULT_STRATEGY);
    std::vector<Bytef> input(bytes.begin(), bytes.end()),
      output(deflateBound(&stream, bytes.size()));
    stream.next_in = input.data();
    stream.avail_in = input.size();
    stream.next_out = output.data();
    stream.avail_out = output.size();
    deflate(&stream, Z_FINISH);
    output.resize(stream.total_out);
    deflateEnd(&stream);
    return {output.begin(), output.end()};
  }
} // namespace hb_ns::tests
