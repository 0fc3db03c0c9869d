#pragma once

#include <hb_ns/equations/flow_model.h>
#include <hb_ns/solvers/solution.h>

namespace hb_ns
{
  /// Collects one cycle of time steps: Fourier sums at the vertices, and every step on
  /// the faces.
  class CycleRecord
  {
  public:
    CycleRecord(const FlowModel &model, unsigned int n_steps, unsigned int n_harmonics);

    /// Adds the state, for one instant, at t = step T / n_steps, whose pressure is
    /// relative to `level`.
    void
    add(unsigned int step, const std::vector<double> &state, double level);

    /// Takes a whole flow on the first rank as the cycle before.
    void
    set_previous(const PeriodicField &flow);

    /// Ends a cycle, and returns the relative change of the velocity from the one before.
    double
    close();

    /// The last closed cycle, on the first rank.
    PeriodicField
    gather_flow() const;

    std::vector<FaceSamples>
    face_samples() const;

  private:
    /// One vertex's part in the flow through a face and in its mean pressure.
    struct FaceNode
    {
      Point normal;
      double area;
      unsigned int vertex;
      unsigned int face;
    };

    /// Adds the waiting steps to the sums. Doing several at once saves passes over them.
    void
    flush();

    const FlowModel &model;
    const unsigned int n_steps;
    const unsigned int n_harmonics;
    std::vector<FaceNode> face_nodes;
    std::vector<double> face_areas;

    std::vector<unsigned int> waiting_steps;
    std::vector<std::vector<double>> waiting_states;
    /// By owned vertex, component and harmonic.
    std::vector<Complex> sums;
    std::vector<Complex> closed_sums;
    /// This rank's part of flow and pressure integral, by face and step.
    std::vector<double> samples;
    std::vector<double> closed_samples;
  };
} // namespace hb_ns
