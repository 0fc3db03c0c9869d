#pragma once

#include "outlet_term.h"

namespace hb_ns
{
  /**
   * The caps on a network. Between its answers, an outlet has the network's impedance
   * about its last flow and pressure. That makes the residual exact, but the tangent only
   * an approximation: it lacks how the inflows and the other outlets follow.
   */
  class NetworkTerm : public OutletTerm
  {
  public:
    using OutletTerm::OutletTerm;

    /// For the instants of a whole period. A march lets the network answer each cycle
    /// instead.
    void
    respond(FlowModel &model, Discretization &space, std::vector<double> &state) override;
  };
} // namespace hb_ns
