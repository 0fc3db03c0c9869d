#include "patch.h"

#include "base/graph.h"
#include "base/text/text.h"
#include "mend.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"
#include "search.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace hb_ns
{
  namespace
  {
    using Marks = std::vector<bool>;

    /// Of the surface's area, with the twigs that come loose.
    constexpr double most_area_lost = 0.05;

    bool
    has_marked_corner(const Triangle &triangle, const Marks &marks)
    {
      return marks[triangle[0]] || marks[triangle[1]] || marks[triangle[2]];
    }

    Marks
    vertices_around(const Surface &surface,
                    const Piece &piece,
                    const unsigned int n_rings)
    {
      Marks marks(surface.points.size());
      for (const unsigned int triangle : piece)
        for (const unsigned int vertex : surface.triangles[triangle])
          marks[vertex] = true;
      for (unsigned int ring = 0; ring < n_rings; ++ring)
        {
          const Marks inner = marks;
          for (const Triangle &triangle : surface.triangles)
            if (has_marked_corner(triangle, inner))
              for (const unsigned int vertex : triangle)
                marks[vertex] = true;
        }
      return marks;
    }

    /// The corners of the triangles, by the spots in which they hang together.
    std::vector<std::vector<Point>>
    spots_of(const Surface &surface, const Piece &piece)
    {
      std::vector<Triangle> triangles;
      for (const unsigned int triangle : piece)
        triangles.push_back(surface.triangles[triangle]);
      const Pieces pieces(surface.points.size(), triangles);
      std::map<unsigned int, std::vector<Point>> by_piece;
      for (const Triangle &triangle : triangles)
        for (const unsigned int vertex : triangle)
          by_piece[pieces.of_vertex[vertex]].push_back(surface.points[vertex]);
      std::vector<std::vector<Point>> spots;
      spots.reserve(by_piece.size());
      for (const auto &spot : by_piece)
        spots.push_back(spot.second);
      return spots;
    }

    double
    total_area(const Surface &surface)
    {
      double area = 0;
      for (unsigned int t = 0; t < surface.triangles.size(); ++t)
        area += norm(surface.area_vector(t));
      return area;
    }

    std::vector<unsigned int>
    open_edges_at_vertices(const Surface &surface)
    {
      const Neighbours neighbours = neighbours_of(surface);
      std::vector<unsigned int> counts(surface.points.size());
      for (unsigned int t = 0; t < neighbours.size(); ++t)
        for (unsigned int i = 0; i < 3; ++i)
          if (neighbours[t][i] == no_triangle)
            {
              ++counts[surface.triangles[t][i]];
              ++counts[surface.triangles[t][(i + 1) % 3]];
            }
      return counts;
    }

    /// Vertices where faces meet or end stay.
    void
    relax_marked(Surface &surface, Marks marks)
    {
      const std::vector<unsigned int> n_open = open_edges_at_vertices(surface);
      const Graph around =
        cells_around_vertices(surface.triangles, surface.points.size());
      for (unsigned int v = 0; v < marks.size(); ++v)
        for (const unsigned int triangle : around[v])
          marks[v] = marks[v] && n_open[v] == 0 && !surface.is_on_cap(triangle);
      for (unsigned int round = 0; round < 3; ++round)
        for (unsigned int v = 0; v < marks.size(); ++v)
          if (marks[v])
            {
              Point sum = {};
              for (const unsigned int triangle : around[v])
                sum += surface.centre(triangle);
              surface.points[v] = (1. / around[v].size()) * sum;
            }
    }

    /// Takes more until no two rims meet in a vertex, and one piece is left.
    void
    cut_out(Surface &surface, Marks marks)
    {
      while (std::find(marks.begin(), marks.end(), true) != marks.end())
        {
          surface.remove_if([&](const unsigned int t) {
            return has_marked_corner(surface.triangles[t], marks);
          });
          if (surface.triangles.empty())
            return;
          keep_only(surface,
                    largest_of(pieces_of(surface, neighbours_of(surface), false)));
          const std::vector<unsigned int> n_open = open_edges_at_vertices(surface);
          for (std::size_t v = 0; v < marks.size(); ++v)
            marks[v] = n_open[v] > 2;
        }
    }

    /// Returns whether what is left could be filled. A hole that has joined an opening
    /// stays.
    bool
    patch_marked(Surface &surface, const Marks &marks)
    {
      const std::vector<unsigned int> n_open = open_edges_at_vertices(surface);
      cut_out(surface, marks);
      if (surface.triangles.empty() || !turn_outwards(surface).empty())
        return false;
      for (const Rim &rim : open_rims(surface, neighbours_of(surface)))
        if (std::all_of(rim.vertices.begin(), rim.vertices.end(),
                        [&](const unsigned int v) { return n_open[v] == 0; }))
          fill_rim(surface, rim);
      return true;
    }
  } // namespace

  void
  mend_faults(Surface &surface,
              const FaultFinder &find,
              const Remedy remedy,
              const std::string &faults,
              Log &log)
  {
    Piece faulty = find(surface);
    if (faulty.empty())
      return;
    const double area = total_area(surface);
    const std::vector<std::vector<Point>> spots = spots_of(surface, faulty);
    // In edges of the mean triangle. A larger fault is a part of the anatomy.
    constexpr double widest_spot = 16;
    const double edge = std::sqrt(4 / std::sqrt(3.) * area / surface.triangles.size());
    for (const std::vector<Point> &spot : spots)
      if (remedy != Remedy::smooth &&
          norm(extent(spot)) > std::max(widest_spot * edge, 0.02 * std::sqrt(area)))
        return;

    Surface trial = surface;
    constexpr unsigned int n_rounds = 10;
    for (unsigned int round = 0; !faulty.empty(); ++round, faulty = find(trial))
      {
        const Marks marks = vertices_around(trial, faulty, round / 3);
        if (remedy == Remedy::smooth ||
            (remedy == Remedy::smooth_or_patch && round % 3 < 2))
          relax_marked(trial, marks);
        else if (!patch_marked(trial, marks))
          return;
        if (round == n_rounds && remedy == Remedy::smooth)
          break;
        if (round == n_rounds || total_area(trial) < (1 - most_area_lost) * area)
          return;
      }
    log.warn(fmt::format("{}: {} mended in {}, as at {}. That changes the wall's area by "
                         "{:.2g} %.",
                         surface.source, faults, counted(spots.size(), "place", "places"),
                         format_point(spots[0][0]),
                         100 * (total_area(trial) / area - 1)));
    surface = std::move(trial);
  }

  void
  fill_rim(Surface &surface, const Rim &rim, const std::optional<unsigned int> part)
  {
    std::vector<Point> corners, beyond;
    for (std::size_t i = 0; i < rim.vertices.size(); ++i)
      {
        corners.push_back(surface.points[rim.vertices[i]]);
        beyond.push_back(surface.centre(rim.wall[i]));
      }
    const unsigned int own_part = part.value_or(surface.part_of[rim.wall[0]]);
    std::vector<Triangle> lid = triangulate_hole(corners, beyond);
    if (lid.empty())
      for (unsigned int i = 0, n = corners.size(); i < n; ++i)
        lid.push_back({i, (i + 1) % n, n});
    std::vector<unsigned int> numbers = rim.vertices;
    numbers.push_back(surface.points.size());
    surface.points.push_back(rim.centre);

    // Each triangle gets a vertex on each inner edge, so that the lid shares no edge
    // with the wall but the rim's, and can be smoothed.
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> middles;
    for (const Triangle &triangle : lid)
      {
        std::vector<unsigned int> outline;
        Point centre = {};
        for (unsigned int i = 0; i < 3; ++i)
          {
            const unsigned int a = triangle[i], b = triangle[(i + 1) % 3];
            outline.push_back(numbers[a]);
            centre += (1. / 3) * surface.points[numbers[a]];
            if (a < corners.size() && b == (a + 1) % corners.size())
              continue;
            const auto [middle, is_new] =
              middles.emplace(std::minmax(a, b), surface.points.size());
            if (is_new)
              surface.points.push_back(
                0.5 * (surface.points[numbers[a]] + surface.points[numbers[b]]));
            outline.push_back(middle->second);
          }
        const unsigned int hub = surface.points.size();
        surface.points.push_back(centre);
        for (std::size_t i = 0; i < outline.size(); ++i)
          surface.add({outline[i], outline[(i + 1) % outline.size()], hub}, own_part);
      }
  }

  void
  fill_small_tears(Surface &surface, Log &log)
  {
    const Neighbours neighbours = neighbours_of(surface);
    std::vector<Rim> tears;
    std::optional<TriangleTree> tree;
    for (const Rim &rim : open_rims(surface, neighbours))
      if (!is_opening(rim, surface, neighbours))
        {
          if (!tree)
            tree.emplace(surface.points, surface.triangles);
          const auto across = tree->first_hit(
            surface.centre(rim.wall[0]), -surface.area_vector(rim.wall[0]), rim.wall[0]);
          // Against the vessel's diameter. A few missing triangles are small in any case.
          constexpr double widest_tear = 0.15;
          constexpr std::size_t few_edges = 6;
          if (rim.vertices.size() <= few_edges ||
              (across && rim.radius() < widest_tear * across->distance &&
               rim.length < 3 * across->distance))
            tears.push_back(rim);
        }
    for (const Rim &tear : tears)
      fill_rim(surface, tear);
    if (!tears.empty())
      log.warn(fmt::format("{}: {} filled, as at {}.", surface.source,
                           counted(tears.size(), "small tear is", "small tears are"),
                           format_point(tears[0].centre)));
  }
} // namespace hb_ns
