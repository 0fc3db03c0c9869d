#pragma once

#include "lumen.h"

#include <hb_ns/base/log.h>

#include <cstdint>

namespace hb_ns
{
  /// The voxels of a vessel, in a box that leaves a margin around them.
  struct Mask
  {
    enum State : std::uint8_t
    {
      outside,
      inside,
      /// In the margin, where that is not in the image.
      beyond
    };

    /// A place in `states`.
    using Voxel = int;

    Mask(const Image &image, const Lumen &lumen);

    /// Those in the image.
    Point
    indices_of(Voxel voxel) const;

    std::vector<Voxel>
    inner_voxels() const;

    /// From a voxel to the next along each axis.
    std::array<int, 3> strides{};
    std::vector<State> states;

  private:
    std::array<int, 3> first{};
  };

  /**
   * Leaves one piece without holes or twigs of single voxels, in which no two voxels of
   * one kind touch only by an edge or a corner. Its faces then make a proper surface,
   * which is open only where the vessel crosses the image's edge.
   */
  void
  clean(Mask &mask, const Image &image, Log &log);
} // namespace hb_ns
