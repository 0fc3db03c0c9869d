#include "medial_balls.h"

#include "mesh/geometry.h"
#include "mesh/pieces.h"
#include "mesh/surface/local_radius.h"

#include <algorithm>
#include <map>
#include <random>

namespace hb_ns
{
  namespace
  {
    /// Spreads points over a surface, however fine or long its triangles are.
    class Samples
    {
    public:
      Samples(const Surface &surface, const TriangleTree &tree)
        : radius(surface, tree)
      {
        const double least_height = surface.negligible_height();
        for (unsigned int t = 0; t < surface.triangles.size(); ++t)
          if (const auto [a, b, c] = surface.triangles[t];
              surface.height(t) > least_height)
            spread({surface.points[a], surface.points[b], surface.points[c]},
                   unit(surface.area_vector(t)));
      }

      std::vector<Point> points, normals;

    private:
      void
      spread(const std::array<Point, 3> &corners, const Point &normal)
      {
        constexpr double radii_apart = 0.5;
        const Point centre = (1. / 3) * (corners[0] + corners[1] + corners[2]);
        const double spacing = radii_apart * radius.at(centre);
        if (const auto halves = halved(corners, spacing))
          {
            for (const auto &half : *halves)
              spread(half, normal);
            return;
          }
        // Two walls that nearly touch need their own points.
        const double side = std::exp2(std::round(std::log2(spacing)));
        const auto [box, is_new] = boxes.emplace(
          std::array{side, std::floor(centre[0] / side), std::floor(centre[1] / side),
                     std::floor(centre[2] / side)},
          normal);
        if (!is_new && !(dot(box->second, normal) < -0.5))
          return;
        if (!is_new)
          box->second = {};
        // Rings of points on a tube would leave their balls undetermined.
        const double share = 0.3 * random() / std::minstd_rand::max();
        points.push_back(centre + share * (corners[random() % 3] - centre));
        normals.push_back(normal);
      }

      const LocalRadius radius;
      std::map<std::array<double, 4>, Point> boxes;
      std::minstd_rand random{1}; // NOLINT(cert-msc32-c, cert-msc51-cpp)
    };

    /// Adds a sample at the centre of each, whose number stands in for that of its ball.
    std::vector<MedialBalls::Cap>
    sample_caps(const Surface &surface, const TriangleTree &tree, Samples &samples)
    {
      std::vector<MedialBalls::Cap> caps;
      for (const Piece &piece : pieces_of(surface, neighbours_of(surface), true))
        if (surface.is_on_cap(piece[0]))
          {
            const double area = area_of(surface, piece);
            Point centre = {};
            for (const unsigned int t : piece)
              centre += norm(surface.area_vector(t)) / area * surface.centre(t);
            const TriangleTree::Find find = tree.nearest(centre);
            centre = {};
            for (unsigned int i = 0; i < 3; ++i)
              centre +=
                find.weights[i] * surface.points[surface.triangles[find.triangle][i]];
            const Point normal = unit(area_vector_of(surface, piece));
            caps.push_back({surface.part_of[piece[0]], centre, normal, area,
                            static_cast<unsigned int>(samples.points.size())});
            samples.points.push_back(centre);
            samples.normals.push_back(normal);
          }
      std::stable_sort(caps.begin(), caps.end(),
                       [](const auto &a, const auto &b) { return a.area > b.area; });
      return caps;
    }

    /// The centre of a cell whose corners lie in one plane, as on a cap, is mere
    /// rounding.
    bool
    has_sure_centre(const DelaunayCell &cell,
                    const Samples &samples,
                    const TriangleTree &tree)
    {
      const Point &first = samples.points[cell.corners[0]];
      const double radius = norm(cell.centre - first);
      double width = 0;
      for (const unsigned int corner : cell.corners)
        width = std::max(width, norm(samples.points[corner] - first));
      return radius < 3 * width ||
             (radius < 100 * width && tree.nearest(cell.centre).distance > 0.8 * radius);
    }

    /// The inner cells that hang together with most others.
    std::vector<bool>
    inner_cells(const std::vector<DelaunayCell> &cells,
                const Samples &samples,
                const TriangleTree &tree)
    {
      std::vector<bool> is_inner(cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          unsigned int n_behind = 0;
          bool is_deep = false;
          for (const unsigned int sample : cells[c].corners)
            {
              const double cosine = dot(unit(samples.points[sample] - cells[c].centre),
                                        samples.normals[sample]);
              n_behind += cosine > 0.2;
              is_deep = is_deep || cosine > 0.7;
            }
          is_inner[c] =
            n_behind >= 3 && is_deep && has_sure_centre(cells[c], samples, tree);
        }
      std::vector<std::array<unsigned int, 2>> links;
      for (unsigned int c = 0; c < cells.size(); ++c)
        for (const unsigned int other : cells[c].neighbours)
          if (other < c && is_inner[c] && is_inner[other])
            links.push_back({c, other});
      const Pieces pieces(cells.size(), links);
      std::vector<unsigned int> sizes(pieces.size());
      for (const unsigned int piece : pieces.of_vertex)
        ++sizes[piece];
      const std::size_t largest =
        std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
      for (std::size_t c = 0; c < cells.size(); ++c)
        is_inner[c] = is_inner[c] && pieces.of_vertex[c] == largest;
      return is_inner;
    }
  } // namespace

  MedialBalls::MedialBalls(const Surface &surface, const TriangleTree &tree)
  {
    Samples samples(surface, tree);
    caps = sample_caps(surface, tree, samples);
    const std::vector<DelaunayCell> cells = delaunay_cells(samples.points);
    const std::vector<bool> is_inner = inner_cells(cells, samples, tree);

    constexpr unsigned int no_ball = -1;
    std::vector<unsigned int> ball_of(cells.size(), no_ball);
    std::vector<unsigned int> largest_at(samples.points.size(), no_ball);
    for (std::size_t c = 0; c < cells.size(); ++c)
      if (is_inner[c])
        {
          ball_of[c] = balls.size();
          const Point &centre = cells[c].centre;
          balls.push_back({centre, norm(samples.points[cells[c].corners[0]] - centre)});
          for (const unsigned int sample : cells[c].corners)
            if (largest_at[sample] == no_ball ||
                balls[largest_at[sample]].radius < balls.back().radius)
              largest_at[sample] = ball_of[c];
        }
    for (std::size_t c = 0; c < cells.size(); ++c)
      if (is_inner[c])
        {
          std::vector<unsigned int> row{ball_of[c]};
          for (const unsigned int other : cells[c].neighbours)
            if (other < cells.size() && is_inner[other])
              row.push_back(ball_of[other]);
          graph.add_node(row);
        }

    for (Cap &cap : caps)
      cap.ball = largest_at[cap.ball];
    caps.erase(std::remove_if(caps.begin(), caps.end(),
                              [](const Cap &cap) { return cap.ball == no_ball; }),
               caps.end());
  }
} // namespace hb_ns
