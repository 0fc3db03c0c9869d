#pragma once

#include "search.h"
#include "surface.h"

namespace hb_ns
{
  /// The loop in which a plane meets one vessel.
  struct CrossSection
  {
    /// The loop leaves `triangle` at `place`, by the edge from its corner `edge`, which
    /// is above the plane, to the next.
    struct Crossing
    {
      unsigned int triangle, edge;
      Point place;
    };

    double
    radius() const
    {
      return std::sqrt(area / pi);
    }

    /// Clockwise about the normal.
    std::vector<Crossing> loop;
    Point centre = {}, normal = {};
    double area = 0;
    /// 1 for a circle, and 0 for a slit.
    double roundness = 0;
    /// The root mean square of the sine at which the wall leans against the normal.
    double lean = 0;
    bool meets_cap = false;
  };

  /// Takes sections of a closed surface.
  class Slicer
  {
  public:
    explicit Slicer(const Surface &surface);

    /// Around a point inside, with this unit normal.
    std::optional<CrossSection>
    through(const Point &point, const Point &normal) const;

    /// The same with the normal near `direction` at which the wall leans least.
    std::optional<CrossSection>
    square_through(const Point &point, const Point &direction) const;

    /// The triangles on the smaller side of a section; nothing if the two sides hang
    /// together elsewhere.
    std::optional<Piece>
    smaller_side(const CrossSection &section) const;

    const Surface &surface;
    const Neighbours neighbours;
    const TriangleTree tree;
  };

  /**
   * Parts the surface at each section, and caps both sides with parts that have no name.
   * It keeps the piece that has the most of these caps, or the largest of such.
   */
  void
  cut_at(Surface &surface, const std::vector<CrossSection> &sections);
} // namespace hb_ns
