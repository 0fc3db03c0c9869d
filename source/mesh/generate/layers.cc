#include "layers.h"

#include "mesh/geometry.h"
#include "wall_push.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <map>

namespace hb_ns
{
  namespace
  {
    /// In edges of the wall. Three layers are then half an edge deep.
    constexpr double innermost_thickness = 0.22;
    constexpr double layer_growth = 1.35;

    /// The depth of each level, from the wall inwards.
    std::vector<double>
    level_depths(const unsigned int n_layers, const double growth)
    {
      std::vector<double> depths{0};
      for (unsigned int layer = 1; layer <= n_layers; ++layer)
        depths.push_back(depths.back() +
                         innermost_thickness / std::pow(growth, n_layers - layer));
      return depths;
    }

    /**
     * Each side of a prism is cut from the outer corner of its lower vertex to the inner
     * one of its higher, so that neighbours agree. `outer` and `inner` give the vertices
     * that stand for one of the wall's, and the triangle faces outwards.
     */
    template <typename Outer, typename Inner>
    std::array<Tetrahedron, cells_per_layer>
    split_prism(const Triangle &triangle, const Outer &outer, const Inner &inner)
    {
      const auto [a, b, c] = ascending(triangle);
      std::array<Tetrahedron, cells_per_layer> cells{
        {{outer(a), outer(c), outer(b), inner(c)},
         {outer(a), outer(b), inner(b), inner(c)},
         {outer(a), inner(a), inner(c), inner(b)}}};
      const bool keeps_order = (triangle[0] < triangle[1]) + (triangle[1] < triangle[2]) +
                                 (triangle[2] < triangle[0]) ==
                               2;
      if (!keeps_order)
        for (Tetrahedron &cell : cells)
          std::swap(cell[0], cell[1]);
      return cells;
    }

    /// The vertices on the line from each of the wall's to where it was pushed.
    class Columns
    {
    public:
      /// `starts` are the vertices before the push.
      Columns(Mesh &mesh,
              const std::vector<Point> &starts,
              const WallPush &push,
              const std::vector<double> &depths)
        : n_layers(depths.size() - 1)
        , first(starts.size())
      {
        for (unsigned int v = 0; v < first.size(); ++v)
          {
            first[v] = mesh.vertices.size();
            if (push.is_on_wall(v))
              for (unsigned int level = 0; level < n_layers; ++level)
                mesh.vertices.push_back(starts[v] +
                                        depths[level] / depths.back() * push.shift(v));
          }
      }

      /// Level 0 is the wall.
      auto
      at_level(const unsigned int level) const
      {
        return [this, level](const unsigned int vertex) {
          return level == n_layers ? vertex : first[vertex] + level;
        };
      }

      const unsigned int n_layers;

    private:
      std::vector<unsigned int> first;
    };

    using CapEdges = std::map<std::pair<unsigned int, unsigned int>, std::size_t>;

    /// Adds the prisms on a triangle, and gives their sides to any cap that it touches.
    void
    add_prisms(Mesh &mesh,
               const Triangle &triangle,
               const Columns &columns,
               const CapEdges &cap_edges)
    {
      for (unsigned int layer = 0; layer < columns.n_layers; ++layer)
        {
          const auto outer = columns.at_level(layer), inner = columns.at_level(layer + 1);
          for (const Tetrahedron &cell : split_prism(triangle, outer, inner))
            if (!(mesh.volume(mesh.cells.emplace_back(cell)) > 0))
              throw InputError(fmt::format(
                "{}: the wall folds too sharply for layers at {}. Smooth it there, lower "
                "Cell size, or set Boundary layers = 0.",
                mesh.source, format_place(mesh, cell)));
          for (unsigned int i = 0; i < 3; ++i)
            if (const auto edge =
                  cap_edges.find(std::minmax(triangle[i], triangle[(i + 1) % 3]));
                edge != cap_edges.end())
              {
                const auto [low, high] = edge->first;
                std::vector<Triangle> &cap = mesh.faces[edge->second].triangles;
                cap.push_back({outer(low), outer(high), inner(high)});
                cap.push_back({outer(low), inner(high), inner(low)});
              }
        }
    }

    Mesh
    pushed(Mesh mesh, const WallPush &push)
    {
      for (unsigned int v = 0; v < mesh.vertices.size(); ++v)
        mesh.vertices[v] += push.shift(v);
      return mesh;
    }

    /// Fills the gap between the walls of a `core` and where they were before the push.
    Mesh
    filled_gap(Mesh core,
               const std::vector<Point> &starts,
               const std::set<std::string> &caps,
               const WallPush &push,
               const std::vector<double> &depths)
    {
      const Columns columns(core, starts, push, depths);
      CapEdges cap_edges;
      for (std::size_t f = 0; f < core.faces.size(); ++f)
        if (caps.count(core.faces[f].name) > 0)
          for (const Triangle &triangle : core.faces[f].triangles)
            for (unsigned int i = 0; i < 3; ++i)
              cap_edges[std::minmax(triangle[i], triangle[(i + 1) % 3])] = f;
      for (Face &face : core.faces)
        if (caps.count(face.name) == 0)
          for (Triangle &triangle : face.triangles)
            {
              add_prisms(core, triangle, columns, cap_edges);
              for (unsigned int &vertex : triangle)
                vertex = columns.at_level(0)(vertex);
            }
      return core;
    }
  } // namespace

  Mesh
  with_layers(const Mesh &mesh,
              const std::set<std::string> &caps,
              const unsigned int n_layers)
  {
    if (n_layers == 0)
      return mesh;
    const std::vector<double> depths = level_depths(n_layers, layer_growth);
    const WallPush push(mesh, caps, depths.back());
    return filled_gap(pushed(mesh, push), mesh.vertices, caps, push, depths);
  }

  Mesh
  with_deep_layers(const Mesh &mesh,
                   const std::set<std::string> &caps,
                   const unsigned int n_layers,
                   const std::vector<double> &depths,
                   const std::function<Mesh(const Mesh &)> &remesh_core)
  {
    // Of the innermost layer to that at the wall. It is the same for any number, so that
    // more layers make all of them thinner.
    constexpr double thickness_ratio = 3;
    const double growth =
      std::min(layer_growth, std::pow(thickness_ratio, 1. / std::max(n_layers - 1, 1U)));
    const WallPush push(mesh, caps, depths);
    return filled_gap(remesh_core(pushed(mesh, push)), mesh.vertices, caps, push,
                      level_depths(n_layers, growth));
  }
} // namespace hb_ns
