#include "wall_push.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// A cell may lose any quality that it has above this.
    constexpr double ample_quality = 0.15;
    constexpr double thinning = 0.8;

    void
    sort_uniquely(std::vector<unsigned int> &numbers)
    {
      std::sort(numbers.begin(), numbers.end());
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    }
  } // namespace

  WallPush::WallPush(const Mesh &mesh,
                     const double kept_share,
                     const std::set<std::string> &caps)
    : mesh(mesh)
    , cells(mesh.vertices.size())
    , neighbours(mesh.vertices.size())
    , wall(mesh.vertices.size())
    , cap_normals(mesh.vertices.size())
    , shifts(mesh.vertices.size())
  {
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        least_qualities.push_back(
          std::min(ample_quality, kept_share * pushed_quality(mesh.cells[c])));
        for (const unsigned int vertex : mesh.cells[c])
          cells[vertex].push_back(c);
      }
    for (unsigned int v = 0; v < cells.size(); ++v)
      {
        for (const unsigned int c : cells[v])
          std::copy_if(mesh.cells[c].begin(), mesh.cells[c].end(),
                       std::back_inserter(neighbours[v]),
                       [v](const unsigned int other) { return other != v; });
        sort_uniquely(neighbours[v]);
        neighbours[v].shrink_to_fit();
      }
    for (const Face &face : mesh.faces)
      for (const Triangle &triangle : face.triangles)
        if (caps.count(face.name) > 0)
          for (const unsigned int vertex : triangle)
            cap_normals[vertex] += mesh.area_vector(triangle);
        else
          {
            for (const unsigned int vertex : triangle)
              wall[vertex].push_back(wall_triangles.size());
            wall_triangles.push_back(triangle);
          }
    std::transform(cap_normals.begin(), cap_normals.end(), cap_normals.begin(), unit);
  }

  WallPush::WallPush(const Mesh &mesh,
                     const std::set<std::string> &caps,
                     const double depth)
    : WallPush(mesh, 0.4, caps)
  {
    const std::vector<Point> inwards = directions(1);
    const std::vector<double> edges = edge_lengths();
    for (unsigned int v = 0; v < shifts.size(); ++v)
      shifts[v] = depth * edges[v] * inwards[v];
    make_room();
  }

  WallPush::WallPush(const Mesh &mesh,
                     const std::set<std::string> &caps,
                     std::vector<double> depths)
    : WallPush(mesh, 0.04, caps)
  {
    // Layers whose depth varies cross the flow, which they are there to avoid.
    constexpr double steepest_slope = 0.2;
    const auto level_out = [&] {
      for (unsigned int pass = 0; pass < 3; ++pass)
        for (const Triangle &triangle : wall_triangles)
          for (const unsigned int v : triangle)
            for (const unsigned int other : triangle)
              depths[v] = std::min(
                depths[v], depths[other] + steepest_slope * norm(mesh.vertices[v] -
                                                                 mesh.vertices[other]));
    };
    const std::vector<Point> inwards = directions(3);
    for (unsigned int round = 0; round < 30; ++round)
      {
        level_out();
        for (unsigned int v = 0; v < shifts.size(); ++v)
          shifts[v] = depths[v] * inwards[v];
        std::vector<unsigned int> crowded;
        for (const Triangle &triangle : wall_triangles)
          if (is_twisted(triangle))
            crowded.insert(crowded.end(), triangle.begin(), triangle.end());
        if (crowded.empty())
          break;
        sort_uniquely(crowded);
        for (const unsigned int vertex : crowded)
          depths[vertex] *= 0.9;
      }
    make_room();
  }

  void
  WallPush::make_room()
  {
    relax(60);
    // The push dies out where it does harm, so this ends long before its bound.
    for (unsigned int round = 0; round < 200; ++round)
      {
        std::vector<unsigned int> spoilt = spoilt_vertices();
        if (spoilt.empty())
          break;
        for (unsigned int pass = 0; pass < 3; ++pass)
          for (const unsigned int vertex : spoilt)
            if (!is_on_wall(vertex))
              improve(vertex);
        thin_out(spoilt_vertices());
      }
  }

  Point
  WallPush::along_cap(const unsigned int vertex, const Point &vector) const
  {
    return vector - dot(vector, cap_normals[vertex]) * cap_normals[vertex];
  }

  std::vector<Point>
  WallPush::directions(const unsigned int n_passes) const
  {
    std::vector<Point> inwards(wall.size());
    for (unsigned int v = 0; v < wall.size(); ++v)
      for (const unsigned int t : wall[v])
        inwards[v] += (1. / wall[v].size()) * -unit(mesh.area_vector(wall_triangles[t]));
    for (unsigned int pass = 0; pass < n_passes; ++pass)
      {
        std::vector<Point> means(wall.size());
        for (unsigned int v = 0; v < wall.size(); ++v)
          if (is_on_wall(v))
            {
              Point sum = {};
              for (const unsigned int t : wall[v])
                for (const unsigned int other : wall_triangles[t])
                  sum += inwards[other];
              means[v] = visible_direction(v, unit(along_cap(v, sum)));
            }
        inwards = std::move(means);
      }
    return inwards;
  }

  Point
  WallPush::visible_direction(const unsigned int v, Point direction) const
  {
    const auto inwards = [&](const unsigned int triangle) {
      return -unit(mesh.area_vector(wall_triangles[triangle]));
    };
    for (unsigned int turn = 0; turn < 30; ++turn)
      {
        const unsigned int worst = *std::min_element(
          wall[v].begin(), wall[v].end(), [&](const auto a, const auto b) {
            return dot(inwards(a), direction) < dot(inwards(b), direction);
          });
        if (dot(inwards(worst), direction) > 0.7)
          break;
        direction = unit(direction + 1. / (3 + turn) * along_cap(v, inwards(worst)));
      }
    return direction;
  }

  std::vector<double>
  WallPush::edge_lengths() const
  {
    std::vector<double> own(wall.size()), means(wall.size());
    for (unsigned int v = 0; v < wall.size(); ++v)
      for (const unsigned int t : wall[v])
        for (const unsigned int other : wall_triangles[t])
          own[v] += norm(mesh.vertices[other] - mesh.vertices[v]) / (2 * wall[v].size());
    for (unsigned int v = 0; v < wall.size(); ++v)
      for (const unsigned int t : wall[v])
        for (const unsigned int other : wall_triangles[t])
          means[v] += own[other] / (3 * wall[v].size());
    return means;
  }

  void
  WallPush::relax(const unsigned int n_sweeps)
  {
    for (unsigned int sweep = 0; sweep < n_sweeps; ++sweep)
      for (unsigned int v = 0; v < shifts.size(); ++v)
        if (!is_on_wall(v))
          {
            Point sum = {};
            for (const unsigned int other : neighbours[v])
              sum += shifts[other];
            shifts[v] = along_cap(v, (1. / neighbours[v].size()) * sum);
          }
  }

  double
  WallPush::pushed_quality(const Tetrahedron &cell) const
  {
    std::array<Point, 4> corners;
    for (unsigned int i = 0; i < 4; ++i)
      corners[i] = mesh.vertices[cell[i]] + shifts[cell[i]];
    return signed_quality(corners);
  }

  void
  WallPush::improve(const unsigned int vertex)
  {
    const auto worst_margin = [&] {
      double worst = 1;
      for (const unsigned int c : cells[vertex])
        worst = std::min(worst, pushed_quality(mesh.cells[c]) - least_qualities[c]);
      return worst;
    };
    double best = worst_margin();
    const double edge =
      norm(mesh.vertices[neighbours[vertex][0]] - mesh.vertices[vertex]);
    for (const double step : {0.2, 0.1, 0.05})
      for (const unsigned int d : {0, 1, 2})
        for (const double sign : {-1, 1})
          {
            const Point before = shifts[vertex];
            Point move = {};
            move[d] = sign * step * edge;
            shifts[vertex] += along_cap(vertex, move);
            if (const double margin = worst_margin(); margin > best)
              best = margin;
            else
              shifts[vertex] = before;
          }
  }

  bool
  WallPush::is_twisted(const Triangle &triangle) const
  {
    const auto pushed = [&](const unsigned int i) {
      return mesh.vertices[triangle[i]] + shifts[triangle[i]];
    };
    const Point outer = mesh.area_vector(triangle);
    const Point inner = 0.5 * cross(pushed(1) - pushed(0), pushed(2) - pushed(0));
    return dot(inner, outer) < 0.25 * dot(outer, outer) ||
           std::any_of(triangle.begin(), triangle.end(), [&](const unsigned int v) {
             return dot(inner, shifts[v]) > 0.3 * dot(outer, shifts[v]);
           });
  }

  std::vector<unsigned int>
  WallPush::spoilt_vertices() const
  {
    std::vector<unsigned int> spoilt;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (pushed_quality(mesh.cells[c]) < least_qualities[c])
        spoilt.insert(spoilt.end(), mesh.cells[c].begin(), mesh.cells[c].end());

    for (const Triangle &triangle : wall_triangles)
      if (is_twisted(triangle))
        spoilt.insert(spoilt.end(), triangle.begin(), triangle.end());
    sort_uniquely(spoilt);
    return spoilt;
  }

  void
  WallPush::thin_out(const std::vector<unsigned int> &vertices)
  {
    for (const unsigned int vertex : vertices)
      shifts[vertex] = thinning * shifts[vertex];
  }
} // namespace hb_ns
