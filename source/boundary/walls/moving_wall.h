#pragma once

#include "boundary/condition_reader.h"
#include "discretization/patch.h"
#include "wall_material.h"

namespace hb_ns
{
  /// A wall that the pulse moves, as a membrane.
  class MovingWall : public Condition
  {
  public:
    FaceRole
    role() const final
    {
      return FaceRole::wall;
    }

    /// At the vertices of `wall`, which joins its subsection's faces, where the vessel
    /// has these radii.
    virtual std::vector<WallMaterial>
    materials(ConditionReader &input,
              const Mesh &mesh,
              const Patch &wall,
              const std::vector<double> &radii,
              double fluid_density) const = 0;
  };
} // namespace hb_ns
