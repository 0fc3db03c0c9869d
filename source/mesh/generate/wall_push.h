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
    /// `depth` is in edges of the wall.
    WallPush(const Mesh &mesh, const std::set<std::string> &caps, double depth);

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
    void
    aim(double depth);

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

    /// Those of cells that lose too much, and of prisms that would be twisted.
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
