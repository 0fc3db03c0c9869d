#pragma once

#include "discretization/patch.h"
#include "spectral/partial_field.h"

#include <hb_ns/spectral/periodic_field.h>

namespace hb_ns
{
  /// At the vertices of `wall`, from their mean positions.
  PeriodicField
  wall_displacement(const PartialField &flow, const Patch &wall);
} // namespace hb_ns
