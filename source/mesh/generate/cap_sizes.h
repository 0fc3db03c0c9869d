#pragma once

#include "mesh/remesh/symmetric_matrix.h"
#include "mesh/surface/surface.h"

namespace hb_ns
{
  /**
   * Makes the cells short at the caps. There the stabilisation flattens the pressure over
   * a part of a cell, which long cells would take out of the pressure drop.
   */
  class CapSizes
  {
  public:
    explicit CapSizes(const Surface &surface);

    /// `sizes` are those at one cell per radius.
    SymmetricMatrix
    shortened(SymmetricMatrix sizes, const Point &point) const;

  private:
    struct Cap
    {
      Point centre, normal;
      /// Of a circle of its area, and to its farthest point.
      double radius, reach;
    };

    std::vector<Cap> caps;
  };
} // namespace hb_ns
