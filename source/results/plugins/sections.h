#pragma once

#include <hb_ns/results/result.h>
#include <hb_ns/results/sampling.h>

namespace hb_ns
{
  /// The corners of the triangles in which the planes of the entry `Sections` cut the
  /// mesh.
  std::vector<MeshPoint>
  plane_section_corners(const ResultInput &input);
} // namespace hb_ns
