#pragma once

#include <hb_ns/mesh/mesh.h>

#include <optional>

namespace hb_ns
{
  /// The solution of Laplace's equation in the volume with the values that are given, by
  /// vertex. It is zero in a piece of the mesh that has none.
  std::vector<double>
  spread_values(const Mesh &mesh, const std::vector<std::optional<double>> &given);
} // namespace hb_ns
