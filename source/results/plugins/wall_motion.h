#pragma once

#include "discretization/patch.h"
#include "spectral/partial_field.h"

#include <hb_ns/spectral/periodic_field.h>

namespace hb_ns
{
  /// Of the vertices of a wall with this flow, from their mean positions.
  PeriodicField
  wall_displacement(const PeriodicField &flow);
} // namespace hb_ns
