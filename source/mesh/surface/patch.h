#pragma once

#include "rim.h"

#include <hb_ns/base/log.h>

#include <optional>

/// @file Small faults of a surface are smoothed over, or cut out and filled anew.
namespace hb_ns
{
  /// Gives the faulty triangles.
  using FaultFinder = std::function<Piece(const Surface &)>;

  enum class Remedy
  {
    /// For a surface that may not yet face one way.
    patch,
    smooth_or_patch,
    /// For faults of any length. Those that are left do not undo the others.
    smooth
  };

  /**
   * Treats ever more around the faults until there are none, and warns of it, calling
   * them `faults`. If they are too large for that, the surface stays as it was.
   */
  void
  mend_faults(Surface &surface,
              const FaultFinder &find,
              Remedy remedy,
              const std::string &faults,
              Log &log);

  /// Triangles that close a rim of any shape. With no `part`, they join the wall's.
  void
  fill_rim(Surface &surface, const Rim &rim, std::optional<unsigned int> part = {});

  /// Fills the holes that are small against the vessel, and are none of its ends.
  void
  fill_small_tears(Surface &surface, Log &log);
} // namespace hb_ns
