#pragma once

#include "surface.h"

namespace hb_ns
{
  /**
   * Moves walls apart where they face each other across less than `least_gap`: two
   * vessels that nearly touch, the sides of a sharp crease, or those of a thin fin. The
   * wider vessel gives way. Caps stay as they are.
   */
  void
  widen_narrow_gaps(Surface &surface,
                    const std::function<double(const Point &)> &least_gap);
} // namespace hb_ns
