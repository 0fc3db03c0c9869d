#pragma once

#include "flow_model.h"

namespace hb_ns
{
  /// Measures the outward flow and the mean pressure of each face that is no rigid wall.
  class FaceGauge
  {
  public:
    explicit FaceGauge(const FlowModel &model);

    /// This rank's part of both, by face and then instant, from a Problem's unknowns.
    std::vector<double>
    measure(const std::vector<double> &state, unsigned int n_points) const;

  private:
    /// One vertex's part in them.
    struct Node
    {
      Point normal;
      double area_share;
      unsigned int vertex;
      unsigned int face;
    };

    std::size_t n_faces;
    std::vector<Node> nodes;
  };
} // namespace hb_ns
