#pragma once

#include "coupling.h"

namespace hb_ns
{
  /// What the two conditions of Type = network have in common.
  struct NetworkPort
  {
    const network::Coupling::Demand &
    demand() const
    {
      return coupling->demands[port];
    }

    std::string
    remark() const
    {
      return "block " + coupling->network.ports[port].name;
    }

    std::shared_ptr<network::Coupling> coupling;
    unsigned int port;
  };
} // namespace hb_ns
