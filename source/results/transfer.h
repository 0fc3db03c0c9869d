#pragma once

#include <hb_ns/mesh/mesh.h>
#include <hb_ns/spectral/periodic_field.h>

#include <optional>

/// @file From one mesh of a vessel to another. Only vertices and cells are needed.
namespace hb_ns
{
  /// The worst place, if the boundaries are further apart than flat triangles explain.
  std::optional<Point>
  where_vessels_differ(const Mesh &first, const Mesh &second);

  /// A point outside the mesh gets the value at the nearest place on its boundary.
  PeriodicField
  interpolated(const PeriodicField &field,
               const Mesh &mesh,
               const std::vector<Point> &points);
} // namespace hb_ns
