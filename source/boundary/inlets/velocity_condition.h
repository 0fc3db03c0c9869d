#pragma once

#include "discretization/patch.h"

#include <hb_ns/boundary/condition.h>

namespace hb_ns
{
  /// What else prescribes the velocity at a vertex of a face.
  enum class Neighbour
  {
    none,
    velocity,
    wall
  };

  /// A condition that prescribes the velocity at the vertices of its Patch.
  class VelocityCondition : public Condition
  {
  public:
    FaceRole
    role() const final
    {
      return FaceRole::velocity;
    }

    /// Called once, when every face has its role. The patch outlives the condition.
    virtual void
    place(const Patch &patch,
          const std::vector<Neighbour> &neighbours,
          double kinematic_viscosity,
          ConditionInput &input) = 0;

    virtual std::vector<Vector3<Complex>>
    harmonic(unsigned int k) const = 0;

    /// Not truncated.
    virtual std::vector<Point>
    at(double time) const = 0;

    /// Whether its values hold at vertices that it shares with other such faces.
    virtual bool
    has_priority() const
    {
      return false;
    }

    /// What N time points miss of data beyond the waveforms that it has recorded.
    virtual double
    truncation_error(unsigned int /*n_time_points*/) const
    {
      return 0;
    }
  };
} // namespace hb_ns
