#include "wall_push.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// A cell may lose all but this share of its quality, and any that it has above
    /// `ample_quality`.
    constexpr double kept_quality = 0.4, ample_quality = 0.15;
    constexpr double thinning = 0.8;

    Point
    unit(const Point &vector)
    {
      return norm(vector) > 0 ? (1 / norm(vector)) * vector : vector;
    }

    void
    sort_uniquely(std::vector<unsigned int> &numbers)
    {
      std::sort(numbers.begin(), numbers.end());
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    }
  } // namespace

  WallPush::WallPush(const Mesh &mesh,
                     const std::set<std::string> &caps,
                     const double depth)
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
          std::min(ample_quality, kept_quality * pushed_quality(mesh.cells[c])));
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

    aim(depth);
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

  void
  WallPush::aim(const double depth)
  {
    const auto inwards = [&](const unsigned int triangle) {
      return -unit(mesh.area_vector(wall_triangles[triangle]));
    };
    std::vector<Point> directions(wall.size());
    std::vector<double> edges(wall.size());
    for (unsigned int v = 0; v < wall.size(); ++v)
      for (const unsigned int t : wall[v])
        {
          directions[v] += (1. / wall[v].size()) * inwards(t);
          for (const unsigned int other : wall_triangles[t])
            edges[v] +=
              norm(mesh.vertices[other] - mesh.vertices[v]) / (2 * wall[v].size());
        }

    for (unsigned int v = 0; v < wall.size(); ++v)
      if (is_on_wall(v))
        {
          Point direction = {};
          double edge = 0;
          for (const unsigned int t : wall[v])
            for (const unsigned int other : wall_triangles[t])
              {
                direction += directions[other];
                edge += edges[other] / (3 * wall[v].size());
              }
          // At a crease, turn towards the triangle that sees the direction most flatly.
          direction = unit(along_cap(v, direction));
          for (unsigned int turn = 0; turn < 30; ++turn)
            {
              const unsigned int worst = *std::min_element(
                wall[v].begin(), wall[v].end(), [&](const auto a, const auto b) {
                  return dot(inwards(a), direction) < dot(inwards(b), direction);
                });
              if (dot(inwards(worst), direction) > 0.7)
                break;
              direction =
                unit(direction + 1. / (3 + turn) * along_cap(v, inwards(worst)));
            }
          shifts[v] = depth * edge * direction;
        }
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

  std::vector<unsigned int>
  WallPush::spoilt_vertices() const
  {
    std::vector<unsigned int> spoilt;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (pushed_quality(mesh.cells[c]) < least_qualities[c])
        spoilt.insert(spoilt.end(), mesh.cells[c].begin(), mesh.cells[c].end());

    for (const Triangle &triangle : wall_triangles)
      {
        const auto pushed = [&](const unsigned int i) {
          return mesh.vertices[triangle[i]] + shifts[triangle[i]];
        };
        const Point outer = mesh.area_vector(triangle);
        const Point inner = 0.5 * cross(pushed(1) - pushed(0), pushed(2) - pushed(0));
        if (dot(inner, outer) < 0.25 * dot(outer, outer) ||
            std::any_of(triangle.begin(), triangle.end(), [&](const unsigned int v) {
              return dot(inner, shifts[v]) > 0.3 * dot(outer, shifts[v]);
            }))
          spoilt.insert(spoilt.end(), triangle.begin(), triangle.end());
      }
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
