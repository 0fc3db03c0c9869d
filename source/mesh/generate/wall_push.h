#pragma once

#include <hb_ns/mesh/mesh.h>

#include <set>

namespace hb_ns
{
  /**
   * How to move a mesh's vertices to make room for layers. The wall moves along its
   * normals, caps slide in themselves, and the inside follows by Laplace's equation.
   */
  class WallPush
  {
  public:
    /// A shallow push, by so many edges of the wall, that keeps the cells fit for use.
    WallPush(const Mesh &mesh, const std::set<std::string> &caps, double depth);

    /// A deep one, by a length for each vertex, whose cells must be remeshed.
    WallPush(const Mesh &mesh,
             const std::set<std::string> &caps,
             std::vector<double> depths);

    bool
    is_on_wall(const unsigned int vertex) const
    {
      return !wall[vertex].empty();
    }

    const Point &
    shift(const unsigned int vertex) const
    {
      return shifts[vertex];
    }

  private:
    /// Moves nothing yet. A cell is to keep `kept_share` of its quality.
    WallPush(const Mesh &mesh, double kept_share, const std::set<std::string> &caps);

    /// Unit vectors into the fluid, averaged with their neighbours so many times.
    std::vector<Point>
    directions(unsigned int n_passes) const;

    /// At a crease, turns a direction towards the triangle that sees it most flatly.
    Point
    visible_direction(unsigned int vertex, Point direction) const;

    /// The mean length of those around each vertex of the wall.
    std::vector<double>
    edge_lengths() const;

    /// Lets the inside follow the wall, and thins out the layers where it cannot.
    void
    make_room();

    /// The part of a vector that keeps a vertex within its cap, if it has one.
    Point
    along_cap(unsigned int vertex, const Point &vector) const;

    void
    relax(unsigned int n_sweeps);

    /// Of a cell after the push, negative if it is inverted.
    double
    pushed_quality(const Tetrahedron &cell) const;

    /// Moves a vertex inside to where the worst of its cells is better.
    void
    improve(unsigned int vertex);

    /// Whether the prism on a wall triangle would be twisted, or would taper too much.
    bool
    is_twisted(const Triangle &triangle) const;

    /// Those of such prisms, and of cells that lose too much.
    std::vector<unsigned int>
    spoilt_vertices() const;

    void
    thin_out(const std::vector<unsigned int> &vertices);

    const Mesh &mesh;
    std::vector<Triangle> wall_triangles;
    /// For each vertex: its cells, its neighbours and its wall triangles.
    std::vector<std::vector<unsigned int>> cells, neighbours, wall;
    std::vector<Point> cap_normals;
    std::vector<Point> shifts;
    /// For each cell.
    std::vector<float> least_qualities;
  };
} // namespace hb_ns
