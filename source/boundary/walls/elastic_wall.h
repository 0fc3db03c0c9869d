#pragma once

#include "discretization/patch.h"
#include "wall_material.h"

#include <hb_ns/boundary/condition.h>

namespace hb_ns
{
  /// A wall that the pulse moves. Its subsection is read by read_wall_materials().
  class ElasticWall : public Condition
  {
  public:
    static Entries
    entries();

    explicit ElasticWall(const ConditionInput &)
    {
    }

    FaceRole
    role() const override
    {
      return FaceRole::wall;
    }
  };

  /// The materials at the vertices of `wall`, where the vessel has these radii.
  std::vector<WallMaterial>
  read_wall_materials(ConditionInput &input,
                      const Mesh &mesh,
                      const Patch &wall,
                      const std::vector<double> &radii,
                      double fluid_density);
} // namespace hb_ns
