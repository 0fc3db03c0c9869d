#pragma once

#include <deal.II/base/function.h>

#include <memory>
#include <string>

/**
 * @file
 * deal.II's functions as plugins. Every rank adds them before the case is read, and the
 * parameters choose them by `Type`. A name that was added here may be given again, for
 * later cases. The first three of a function's three or four components count. They are
 * in the case's units, at the time that hb_ns sets, which lies within one period.
 */
namespace hb_ns
{
  /// A condition that prescribes the velocity. The first rank evaluates all of its faces.
  void
  add_boundary_velocity(const std::string &type,
                        const std::shared_ptr<dealii::Function<3>> &velocity);

  /// A source with this force per volume. Each rank evaluates its own part of the mesh,
  /// and the first rank some points all over it.
  void
  add_body_force(const std::string &type,
                 const std::shared_ptr<dealii::Function<3>> &force);
} // namespace hb_ns
