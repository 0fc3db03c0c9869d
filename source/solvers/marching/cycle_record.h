#pragma once

#include "cycle_series.h"
#include "solvers/marching/step/time_stepper.h"

namespace hb_ns::marching
{
  /// Collects the steps of one cycle: Fourier sums at the vertices, and every step on the
  /// faces.
  class CycleRecord
  {
  public:
    CycleRecord(const FlowModel &model, const Discretization &space);

    void
    begin(unsigned int n_steps);

    /// Adds the stepper's state, which is that at t = step T / n_steps.
    void
    add(unsigned int step, const TimeStepper &stepper);

    CycleSeries
    end();

    void
    transfer(Archive &archive);

    const std::vector<unsigned int> fixed;

  private:
    /// Adds the waiting steps to the sums. Doing several at once saves passes over them.
    void
    flush();

    /**
     * At a kink of the inflow, as every row of a table is, the pressure jumps, and
     * backward differences overshoot that by two thirds. This makes an inlet's pressure,
     * over an outlet's, that of central differences, which are of the same order.
     */
    void
    centre_inlet_pressures();

    const FlowModel &model;

    /// Without an outlet, the mean pressure is zero.
    const bool has_outlet;
    CycleSeries sums;

    std::vector<unsigned int> waiting_steps;
    /// By step.
    std::vector<float> waiting_flow;
    std::vector<float> waiting_reactions;
    /// This rank's part of the faces' values.
    std::vector<double> waiting_faces;
  };
} // namespace hb_ns::marching
