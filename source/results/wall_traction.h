#pragma once

#include "discretization/patch.h"
#include "spread_solution.h"

#include <hb_ns/results/result.h>

namespace hb_ns
{
  /**
   * At each vertex of `wall`, the integral of its shape function times the viscous
   * traction of the fluid on the wall. It comes from the momentum residual, which is an
   * order more accurate than the gradient in the cells at the wall.
   */
  PeriodicField
  viscous_wall_forces(const ResultInput &input,
                      const FaceFields &fields,
                      const Patch &wall);

  /// The wall shear stress at each vertex of `wall`, which joins all walls, after
  /// `n_passes` of averaging with its neighbours.
  PeriodicField
  wall_shear_stress(const ResultInput &input,
                    const FaceFields &fields,
                    const Patch &wall,
                    unsigned int n_passes);
} // namespace hb_ns
