#pragma once

#include "boundary/boundary_conditions.h"
#include "equations/terms/membrane.h"
#include "quantities/face_gauge.h"
#include "source_spectrum.h"
#include "spectral/time_grid.h"

#include <hb_ns/equations/fluid.h>

namespace hb_ns
{
  /// The flow to be found, on a distributed mesh but not yet discrete in time.
  class FlowModel
  {
  public:
    struct Physics
    {
      Fluid fluid;
      SourceList sources;
      /// C_I.
      double inverse_estimate;
      /// beta.
      double backflow;
    };

    /// An owned vertex, and its place among the conditions' driven_vertices().
    struct DrivenVertex
    {
      unsigned int place;
      unsigned int vertex;
    };

    /// Only the first rank has `whole_mesh` and `conditions`.
    FlowModel(const DistributedMesh &mesh,
              const Mesh &whole_mesh,
              BoundaryConditions *conditions,
              Physics physics);

    /// Lets the network answer what the caps do, which changes the conditions. On the
    /// first rank.
    void
    exchange(const std::vector<CapSignals> &signals);

    /// The same for a flow, on all ranks. It does nothing without a flow or a network.
    void
    exchange(const PeriodicField &flow);

    /// The boundary data, truncated, by driven vertex and instant; on the first rank.
    std::vector<Point>
    driven_velocities(const TimeGrid &time) const;

    /// Minus the sources' force per mass, truncated, by owned vertex, component and
    /// instant.
    std::vector<double>
    truncated_sources(const TimeGrid &time) const;

    /// Adds the same at one instant, not truncated.
    void
    add_sources_at(double time, std::vector<double> &acceleration) const;

    /// The largest share of a boundary waveform or of the sources that N time points
    /// miss.
    double
    truncation_error(unsigned int n_points) const;

    /// The same for equal steps, which see what is too fast for them as something slow.
    double
    sampling_error(unsigned int n_steps) const;

    /// Whether a face is a wall at rest, through which nothing flows.
    bool
    is_rigid(const unsigned int face) const
    {
      return roles[face] == FaceRole::wall && !(wall && wall->is_elastic[face] != 0);
    }

    const DistributedMesh &mesh;
    const Mesh &whole_mesh;
    const BoundaryConditions *const conditions;
    const Physics physics;
    double period = 1;

    /// These three by face.
    std::vector<FaceRole> roles;
    std::vector<FaceGauge> gauges;
    std::vector<char> is_on_network;

    bool has_network = false;
    /// What the network was last told, on the first rank.
    std::vector<CapSignals> network_signals;
    /// Null if all walls are rigid.
    std::shared_ptr<const Membrane> wall;
    /// As in a Layout.
    std::vector<char> is_prescribed;
    std::vector<DrivenVertex> driven_vertices;

  private:
    BoundaryConditions *const changing_conditions;
    SourceSpectrum source_spectrum;
    /// From the sources that do not depend on time.
    std::vector<double> steady_acceleration;
  };
} // namespace hb_ns
