#pragma once

#include <hb_ns/mesh/mesh.h>

#include <memory>
#include <optional>

/// @file Geometric searches by CGAL, whose headers are too slow to show.
namespace hb_ns
{
  class PointTree
  {
  public:
    explicit PointTree(const std::vector<Point> &points);
    ~PointTree();

    /// The `count` nearest, from near to far.
    std::vector<unsigned int>
    nearest(const Point &point, unsigned int count) const;

    std::vector<unsigned int>
    within(const Point &point, double distance) const;

  private:
    struct Tree;
    std::unique_ptr<Tree> tree;
  };

  /// Triangles without an area are never found.
  class TriangleTree
  {
  public:
    TriangleTree(const std::vector<Point> &points,
                 const std::vector<Triangle> &triangles);
    ~TriangleTree();

    struct Find
    {
      unsigned int triangle;
      double distance;
      /// Of the triangle's corners, at the place that was found.
      std::array<double, 3> weights;
    };

    Find
    nearest(const Point &point) const;

    /// The first that a ray meets, other than the one on which it starts.
    std::optional<Find>
    first_hit(const Point &start, const Point &direction, unsigned int own) const;

  private:
    struct Tree;
    std::unique_ptr<Tree> tree;
  };

  /// The triangles that pass through others. Touching does not count, nor does
  /// a fold between triangles with a common corner.
  std::vector<unsigned int>
  crossings(const std::vector<Point> &points, const std::vector<Triangle> &triangles);

  /// Triangles on the corners of a polygon that runs counter-clockwise about `normal`.
  /// None if it cuts itself, seen from there.
  std::vector<Triangle>
  triangulate_polygon(const std::vector<Point> &corners, const Point &normal);

  /// The same for a loop in space, with the least kinks against each other and against
  /// the triangles from its edges to the points `beyond`. None if that fails.
  std::vector<Triangle>
  triangulate_hole(const std::vector<Point> &corners, const std::vector<Point> &beyond);

  struct DelaunayCell
  {
    Tetrahedron corners;
    /// Beyond the last cell where there is none.
    std::array<unsigned int, 4> neighbours;
    /// Of the sphere through the corners; not finite if they lie in a plane.
    Point centre;
  };

  std::vector<DelaunayCell>
  delaunay_cells(const std::vector<Point> &points);

  /// Two unit vectors that make a right-handed frame with a third.
  std::array<Point, 2>
  axes_across(const Point &normal);
} // namespace hb_ns
