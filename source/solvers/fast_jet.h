#pragma once

#include "equations/flow_model.h"
#include "quantities/faces.h"

#include <hb_ns/solvers/solution.h>

namespace hb_ns
{
  /// A narrowing can make a flow turbulent though its caps' Reynolds numbers are low.
  /// Collective; the `faces` are the first rank's.
  std::optional<FastJet>
  find_fast_jet(const FlowModel &model,
                const PeriodicField &flow,
                const std::vector<FaceWaveforms> &faces);
} // namespace hb_ns
