#pragma once

#include "base/graph.h"
#include "mesh/surface/search.h"
#include "mesh/surface/surface.h"

namespace hb_ns
{
  struct Ball
  {
    Point centre;
    double radius;
  };

  /// The balls inside a vessel that touch its surface in four places and contain none of
  /// it: the inner vertices of the Voronoi diagram of points on the surface.
  struct MedialBalls
  {
    /// `tree` holds the triangles of the closed surface.
    MedialBalls(const Surface &surface, const TriangleTree &tree);

    /// One piece of a cap.
    struct Cap
    {
      unsigned int part;
      Point centre, normal;
      double area;
      /// The largest that touches its centre.
      unsigned int ball;
    };

    std::vector<Ball> balls;
    /// Balls that share three places are next to each other.
    Graph graph;
    /// From large to small.
    std::vector<Cap> caps;
  };
} // namespace hb_ns
