#pragma once

#include "discretization.h"

namespace hb_ns
{
  /// The equations of harmonic balance at N instants: the data that residual, Jacobian
  /// and preconditioners share.
  struct Problem : Discretization
  {
    Problem(const FlowModel &model, TimeGrid time, double inflow_speed);

    TimeGrid time;
    /// What is added to H u, by owned vertex, component and instant, or empty.
    std::vector<double> known_acceleration;
    /// What is added to the weighted rows, or empty.
    std::vector<float> known_rows;
  };

  /// The problem with its outlets' laws, and the state that holds only the boundary data.
  std::pair<Problem, std::vector<double>>
  discretize(const FlowModel &model, unsigned int n_points);
} // namespace hb_ns
