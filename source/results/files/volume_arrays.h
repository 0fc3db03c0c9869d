#pragma once

#include "results/spread_solution.h"
#include "vtu.h"

namespace hb_ns
{
  /// The arrays of a volume file at the owned vertices. Collective.
  std::vector<PointArray>
  volume_arrays(const VolumeView &view,
                const Solution &solution,
                const DistributedMesh &mesh);
} // namespace hb_ns
