#pragma once

#include "image.h"

#include <hb_ns/base/log.h>

#include <functional>
#include <optional>

namespace hb_ns
{
  /// What the values of an image say of the vessel.
  struct Lumen
  {
    /// For the log, as "labels 1, 2".
    std::string kind;
    /// A label map says only whether a voxel is inside. Else the wall is where the
    /// values pass this.
    std::optional<float> level;
    std::function<bool(float value)> holds;
  };

  /// No `labels` stand for all but the background. Refuses a scan.
  Lumen
  lumen_of(const Image &image, const std::vector<double> &labels, Log &log);
} // namespace hb_ns
