#pragma once

#include "discretization/patch.h"
#include "mesh/distribute/distributed_mesh.h"

#include <hb_ns/discretization/functional.h>

namespace hb_ns
{
  /**
   * The outward flow through a face and its mean pressure, in any `field(vertex,
   * component, i)`, where i is an instant or a harmonic. Both are linear, so their
   * weights are their derivatives.
   */
  struct FaceGauge
  {
    struct Node
    {
      unsigned int vertex;
      /// The integral of N_A n over the face.
      Point normal;
      /// That of N_A, over the face's area.
      double area_share;
    };

    FaceGauge() = default;

    /// Of a whole face, by the Mesh's numbers of its vertices.
    explicit FaceGauge(const Patch &face);

    template <typename Field>
    auto
    flow(const Field &field, const unsigned int i) const
    {
      decltype(1. * field(0, 0, i)) sum = 0;
      for (const Node &node : nodes)
        for (unsigned int d = 0; d < 3; ++d)
          sum += node.normal[d] * field(node.vertex, d, i);
      return sum;
    }

    template <typename Field>
    auto
    pressure(const Field &field, const unsigned int i) const
    {
      decltype(1. * field(0, 0, i)) sum = 0;
      for (const Node &node : nodes)
        sum += node.area_share * field(node.vertex, pressure_component, i);
      return sum;
    }

    Functional
    flow_weights() const;

    Functional
    pressure_weights() const;

    std::vector<Node> nodes;
  };

  /// This rank's part of each face, at its owned vertices. The ranks' readings add up.
  /// Collective.
  std::vector<FaceGauge>
  distributed_gauges(const DistributedMesh &mesh, std::size_t n_faces);
} // namespace hb_ns
