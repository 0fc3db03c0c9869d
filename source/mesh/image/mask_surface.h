#pragma once

#include "image.h"
#include "mesh/surface/surface.h"

#include <hb_ns/base/log.h>

namespace hb_ns
{
  /// The smooth wall of the vessel in an image, which is open where it leaves the image.
  /// No `labels` stand for all but the background.
  Surface
  surface_of_mask(const Image &image, const std::vector<double> &labels, Log &log);
} // namespace hb_ns
