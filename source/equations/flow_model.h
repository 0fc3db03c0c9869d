#pragma once

#include "boundary/boundary_conditions.h"
#include "problem.h"
#include "source_spectrum.h"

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

    /// Only the first rank has `whole_mesh` and `conditions`.
    FlowModel(const DistributedMesh &mesh,
              const Mesh &whole_mesh,
              BoundaryConditions *conditions,
              Physics physics);

    /// The harmonic-balance equations, and the state that holds only the boundary data.
    std::pair<Problem, std::vector<double>>
    discretize(unsigned int n_points) const;

    /// Lets the network answer a state. Gives the problem and the state the new boundary
    /// data.
    void
    exchange(Problem &problem, std::vector<double> &state) const;

    /// The same for a flow, before there is a problem. It may be empty.
    void
    exchange(const PeriodicField &flow) const;

    /// Writes the first rank's velocities at the driven vertices, by vertex and instant,
    /// into a state.
    void
    prescribe(const Problem &problem,
              std::vector<Point> velocities,
              std::vector<double> &state) const;

    /// Adds minus the sources' force per mass, by owned vertex and component.
    void
    add_sources_at(double time, std::vector<double> &acceleration) const;

    /// The largest share of a boundary waveform or of the sources that N time points
    /// miss.
    double
    truncation_error(unsigned int n_points) const;

    /// The integrals of N_A n over a face, at its owned vertices.
    std::vector<OutletEquation::Node>
    face_nodes(unsigned int face) const;

    const DistributedMesh &mesh;
    /// A network changes them during a solve.
    BoundaryConditions *const conditions;
    bool has_network = false;
    const Physics physics;
    double period = 1;
    std::vector<FaceRole> roles;
    /// Null if all walls are rigid.
    std::shared_ptr<const Membrane> wall;

    /// Whether a face is a wall at rest, through which nothing flows.
    bool
    is_rigid(const unsigned int face) const
    {
      return roles[face] == FaceRole::wall && !(wall && wall->is_elastic[face] != 0);
    }

  private:
    /// The boundary data, truncated, by driven vertex and instant; on the first rank.
    std::vector<Point>
    driven_velocities(const TimeGrid &time) const;

    /// Minus the sources' force per mass, truncated, by owned vertex, component and
    /// instant.
    std::vector<double>
    truncated_sources(const TimeGrid &time) const;

    void
    set_outlets(Problem &problem,
                const std::vector<Complex> &inflow,
                std::vector<double> &state) const;

    /// For each owned driven vertex: its place among all driven vertices, and its local
    /// number.
    std::vector<std::pair<unsigned int, unsigned int>> driven_vertices;
    std::vector<char> is_prescribed;
    SourceSpectrum source_spectrum;
    /// From the sources that do not depend on time.
    std::vector<double> steady_acceleration;
  };
} // namespace hb_ns
