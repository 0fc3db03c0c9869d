#pragma once

#include <hb_ns/base/registry.h>
#include <hb_ns/base/vector3.h>

namespace hb_ns
{
  /// A plugin for a force on the fluid. Each subsection of Sources makes one, on every
  /// rank.
  class MomentumSource
  {
  public:
    virtual ~MomentumSource() = default;

    /// The force per volume.
    virtual Point
    force(const Point &point, double time, double period) const = 0;

    virtual bool
    depends_on_time() const
    {
      return true;
    }
  };

  using MomentumSources = Registry<MomentumSource, const Section &, const Units &>;
} // namespace hb_ns
