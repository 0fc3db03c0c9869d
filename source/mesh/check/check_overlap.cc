#include "check_overlap.h"

#include "cell_sides.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace hb_ns
{
  namespace
  {
    bool
    run_the_same_way(const Triangle &a, const Triangle &b)
    {
      const std::size_t at = std::find(b.begin(), b.end(), a[0]) - b.begin();
      return b[(at + 1) % 3] == a[1];
    }

    /// Turns cells to agree with their neighbours, so that the folded ones get negative
    /// volumes. Returns those.
    std::vector<unsigned int>
    orient_by_neighbours(Mesh &mesh)
    {
      std::vector<std::vector<std::pair<unsigned int, bool>>> neighbours(
        mesh.cells.size());
      const CellSides sides(mesh);
      for (std::size_t s = 0; s < sides.size(); ++s)
        if (sides.touches_next(s))
          {
            const bool is_fold =
              run_the_same_way(sides.triangle(s), sides.triangle(s + 1));
            neighbours[sides.cell(s)].emplace_back(sides.cell(s + 1), is_fold);
            neighbours[sides.cell(s + 1)].emplace_back(sides.cell(s), is_fold);
          }
      std::vector<int> signs(mesh.cells.size());
      std::vector<unsigned int> folded;
      for (unsigned int seed = 0; seed < signs.size(); ++seed)
        if (signs[seed] == 0)
          {
            std::vector<unsigned int> piece{seed};
            signs[seed] = 1;
            double volume = 0;
            for (std::size_t i = 0; i < piece.size(); ++i)
              {
                const unsigned int cell = piece[i];
                volume += signs[cell] * mesh.volume(mesh.cells[cell]);
                for (const auto &[other, is_fold] : neighbours[cell])
                  if (signs[other] == 0)
                    {
                      signs[other] = is_fold ? -signs[cell] : signs[cell];
                      piece.push_back(other);
                    }
              }
            for (const unsigned int cell : piece)
              if (signs[cell] * volume < 0)
                {
                  std::swap(mesh.cells[cell][2], mesh.cells[cell][3]);
                  folded.push_back(cell);
                }
          }
      return folded;
    }

    /// Moves a vertex to where the smallest of its cells is larger, if it finds a place.
    void
    relax(Mesh &mesh, const unsigned int vertex, const std::vector<unsigned int> &star)
    {
      Point &place = mesh.vertices[vertex];
      const auto volume = [&](const unsigned int cell) {
        return mesh.volume(mesh.cells[cell]);
      };
      const auto smallest = [&] {
        return *std::min_element(
          star.begin(), star.end(),
          [&](const auto a, const auto b) { return volume(a) < volume(b); });
      };
      Point best = place, centre = {};
      double best_volume = volume(smallest()), mean = 0;
      for (const unsigned int cell : star)
        {
          mean += volume(cell) / star.size();
          for (const unsigned int other : mesh.cells[cell])
            if (other != vertex)
              centre += (1. / (3 * star.size())) * mesh.vertices[other];
        }
      place = centre;
      for (unsigned int step = 0; step < 100; ++step)
        {
          const unsigned int cell = smallest();
          const double now = volume(cell);
          if (now > best_volume)
            {
              best = place;
              best_volume = now;
            }
          // The volume is linear in the vertex, so differences give its gradient.
          const Point start = place;
          const double length = std::cbrt(std::abs(mean));
          Point gradient;
          for (unsigned int d = 0; d < 3; ++d)
            {
              place[d] += length;
              gradient[d] = (volume(cell) - now) / length;
              place = start;
            }
          const double gain =
            std::max(-now, 0.) + 0.3 * std::abs(mean) * std::pow(0.93, step);
          place += (gain / dot(gradient, gradient)) * gradient;
        }
      place = best;
    }

    bool
    holds_point(const Mesh &mesh, const Tetrahedron &cell, const Point &point)
    {
      const auto [a, b, c, d] = cell;
      for (const Triangle &side : {Triangle{b, c, d}, {a, d, c}, {a, b, d}, {a, c, b}})
        if (dot(mesh.area_vector(side), point - mesh.vertices[side[0]]) > 0)
          return false;
      return true;
    }

    /// Where cells that do not fold overlap, a cell at the boundary lies in another cell.
    /// These are a bounded number of such cells, with one of each piece.
    std::vector<unsigned int>
    sample_of_boundary_cells(const Mesh &mesh, const Pieces &pieces)
    {
      constexpr std::size_t n_wanted = 20'000;
      std::vector<unsigned int> all, sample;
      for (const Face &face : mesh.faces)
        all.insert(all.end(), face.cells.begin(), face.cells.end());
      std::vector<bool> is_sampled(pieces.size());
      for (std::size_t i = 0; i < all.size(); ++i)
        if (const unsigned int piece = pieces.of_vertex[mesh.cells[all[i]][0]];
            i % (1 + all.size() / n_wanted) == 0 ||
            (!is_sampled[piece] && sample.size() < 2 * n_wanted))
          {
            sample.push_back(all[i]);
            is_sampled[piece] = true;
          }
      return sample;
    }

    /// The centres of some cells, sorted into a grid of boxes about as large as they are.
    class CentreGrid
    {
    public:
      CentreGrid(const Mesh &mesh, const std::vector<unsigned int> &cells)
        : mesh(mesh)
        , origin(mesh.vertices[0])
      {
        for (const Point &vertex : mesh.vertices)
          origin = lower(origin, vertex);
        double width = 0;
        for (const unsigned int cell : cells)
          {
            const auto [low, high] = bounds(cell);
            width += norm(high - low) / cells.size();
          }
        const Point sides = extent(mesh.vertices);
        boxes_per_length = 1 / std::max(width, norm(sides) / 200);
        for (unsigned int d = 0; d < 3; ++d)
          n_boxes[d] = 1 + std::size_t(sides[d] * boxes_per_length);

        starts.resize(n_boxes[0] * n_boxes[1] * n_boxes[2] + 1);
        for (const unsigned int cell : cells)
          {
            const auto [a, b, c, d] = mesh.corners(mesh.cells[cell]);
            const Point centre = 0.25 * (a + b + c + d);
            centres.push_back({centre, cell, number(box(centre))});
            ++starts[centres.back().box + 1];
          }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        std::stable_sort(centres.begin(), centres.end(),
                         [](const Centre &a, const Centre &b) { return a.box < b.box; });
      }

      /// Calls `action` with each other cell whose centre lies in this one.
      template <typename Action>
      void
      for_each_within(const unsigned int cell, const Action &action) const
      {
        const auto [low, high] = bounds(cell);
        const Box first = box(low), last = box(high);
        for (std::size_t i = first[0]; i <= last[0]; ++i)
          for (std::size_t j = first[1]; j <= last[1]; ++j)
            for (unsigned int c = starts[number({i, j, first[2]})];
                 c < starts[number({i, j, last[2]}) + 1]; ++c)
              if (const Point &point = centres[c].point;
                  point[0] > low[0] && point[0] < high[0] && point[1] > low[1] &&
                  point[1] < high[1] && point[2] > low[2] && point[2] < high[2] &&
                  centres[c].cell != cell && holds_point(mesh, mesh.cells[cell], point))
                action(centres[c].cell);
      }

    private:
      using Box = std::array<std::size_t, 3>;

      struct Centre
      {
        Point point;
        unsigned int cell;
        std::size_t box;
      };

      static Point
      lower(const Point &a, const Point &b)
      {
        return {{std::min(a[0], b[0]), std::min(a[1], b[1]), std::min(a[2], b[2])}};
      }

      std::pair<Point, Point>
      bounds(const unsigned int cell) const
      {
        const auto [a, b, c, d] = mesh.corners(mesh.cells[cell]);
        Point high;
        for (unsigned int i = 0; i < 3; ++i)
          high[i] = std::max({a[i], b[i], c[i], d[i]});
        return {lower(lower(a, b), lower(c, d)), high};
      }

      Box
      box(const Point &point) const
      {
        Box found;
        for (unsigned int d = 0; d < 3; ++d)
          found[d] =
            std::min(std::size_t(std::max(point[d] - origin[d], 0.) * boxes_per_length),
                     n_boxes[d] - 1);
        return found;
      }

      std::size_t
      number(const Box &place) const
      {
        return (place[0] * n_boxes[1] + place[1]) * n_boxes[2] + place[2];
      }

      const Mesh &mesh;
      Point origin;
      double boxes_per_length;
      Box n_boxes;
      std::vector<Centre> centres;
      /// Of each box in `centres`.
      std::vector<unsigned int> starts;
    };
  } // namespace

  bool
  has_folds(const Mesh &mesh)
  {
    double of_cells = 0;
    for (const Tetrahedron &cell : mesh.cells)
      of_cells += mesh.volume(cell);
    return std::abs(of_cells - enclosed_volume(mesh)) > 1e-8 * of_cells;
  }

  void
  untangle(Mesh &mesh, Log &log)
  {
    std::vector<unsigned int> folded = orient_by_neighbours(mesh);
    if (folded.empty())
      return;
    const std::string fault =
      fmt::format("{}: {} cells are inside out and overlap their neighbours, one at {}",
                  mesh.source, folded.size(), format_place(mesh, mesh.cells[folded[0]]));

    // The vertices of faces stay, so that the geometry does.
    std::vector<std::vector<unsigned int>> stars(mesh.vertices.size());
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (const unsigned int vertex : mesh.cells[c])
        stars[vertex].push_back(c);
    for (const Face &face : mesh.faces)
      for (const Triangle &triangle : face.triangles)
        for (const unsigned int vertex : triangle)
          stars[vertex].clear();

    const std::size_t most_folded = 50 + mesh.cells.size() / 1000;
    std::set<unsigned int> moved;
    for (unsigned int sweep = 0; sweep < 20 && folded.size() <= most_folded; ++sweep)
      {
        std::set<unsigned int> suspects(folded.begin(), folded.end());
        for (const unsigned int cell : folded)
          for (const unsigned int vertex : mesh.cells[cell])
            if (!stars[vertex].empty() && mesh.volume(mesh.cells[cell]) <= 0)
              {
                relax(mesh, vertex, stars[vertex]);
                moved.insert(vertex);
                suspects.insert(stars[vertex].begin(), stars[vertex].end());
              }
        folded.clear();
        std::copy_if(
          suspects.begin(), suspects.end(), std::back_inserter(folded),
          [&](const unsigned int c) { return !(mesh.volume(mesh.cells[c]) > 0); });
      }
    if (!folded.empty())
      throw InputError(fault +
                       ". Version 1.0 solved on such meshes, but lost flow there. "
                       "Mesh again, with thinner boundary layers if there are any.");
    log.warn(
      fmt::format("{}. {} inner vertices were moved to untangle them, which version "
                  "1.0 did not do.",
                  fault, moved.size()));
  }

  void
  check_pieces(const Mesh &mesh, Log &log)
  {
    const Pieces pieces(mesh.vertices.size(), mesh.cells);
    const CentreGrid grid(mesh, sample_of_boundary_cells(mesh, pieces));
    std::string place;
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      grid.for_each_within(cell, [&](const unsigned int other) {
        if (pieces.of_vertex[mesh.cells[cell][0]] !=
            pieces.of_vertex[mesh.cells[other][0]])
          throw InputError(fmt::format(
            "{}: two pieces of the mesh overlap at {} without sharing vertices, so no "
            "fluid would pass between them. Fuse the volumes, and mesh again.",
            mesh.source, format_place(mesh, mesh.cells[other])));
        if (place.empty())
          place = format_place(mesh, mesh.cells[other]);
      });
    // Each of two vessels that pass through each other still has a sound flow.
    if (!place.empty())
      log.warn(
        fmt::format("{}: cells overlap at {}, where the mesh passes through itself. No "
                    "fluid crosses there. If it should, fuse the vessels and mesh again.",
                    mesh.source, place));
    if (pieces.size() > 1)
      log.warn(fmt::format(
        "{} is in {} pieces that do not touch. Each needs an outlet of its own.",
        mesh.source, pieces.size()));
  }
} // namespace hb_ns
