#pragma once

#include "boundary/network/orbit.h"

namespace hb_ns
{
  /// The text of network.csv.
  std::string
  network_table(const std::vector<network::NetworkCurve> &curves, double period);
} // namespace hb_ns
