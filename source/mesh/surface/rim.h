#pragma once

#include "surface.h"

namespace hb_ns
{
  /// The loop where the wall ends, counter-clockwise seen from outside the gap or cap
  /// that it surrounds.
  struct Rim
  {
    std::vector<unsigned int> vertices;
    /// The wall's triangle on the edge that starts at each vertex.
    std::vector<unsigned int> wall;
    Point centre = {};
    Point area_vector = {};
    double length = 0;

    Point
    normal() const
    {
      return (1 / norm(area_vector)) * area_vector;
    }

    /// Of the circle with its area.
    double
    radius() const
    {
      return std::sqrt(norm(area_vector) / pi);
    }

    /// 1 for a circle, and 0 for a slit.
    double
    roundness() const
    {
      return 4 * pi * norm(area_vector) / (length * length);
    }
  };

  /// Those of the holes in a surface whose triangles all face one way.
  std::vector<Rim>
  open_rims(const Surface &surface, const Neighbours &neighbours);

  /// Those around a piece of such a surface.
  std::vector<Rim>
  rims_around(const Surface &surface, const Neighbours &neighbours, const Piece &piece);

  /**
   * The mean cosine between the rim's normal and the wall's, in size: 0 where a tube is
   * cut straight across, 0.45 at a slant of 45 degrees, and 1 around a hole in a flat
   * wall.
   */
  struct Alignment
  {
    double at_rim;
    /// Up to two radii from the rim's centre.
    double nearby;
    /// At the rim, and with its sign, so that a slanted cut does not raise it: the sine
    /// at which the wall widens.
    double flare;
  };

  /// The sine of 25 degrees.
  inline constexpr double steepest_taper = 0.42;

  Alignment
  alignment_of(const Rim &rim, const Surface &surface, const Neighbours &neighbours);

  std::vector<Point>
  points_on(const Rim &rim, const Surface &surface);

  /// The lowest and highest vertex over the rim's plane.
  std::pair<double, double>
  heights_of(const Rim &rim, const Surface &surface);

  /// Whether it ends a tube, as against a hole in its side.
  bool
  is_opening(const Rim &rim, const Surface &surface, const Neighbours &neighbours);

  /// With its rims closed; negative if it faces inwards.
  double
  volume_within(const Surface &surface);
} // namespace hb_ns
