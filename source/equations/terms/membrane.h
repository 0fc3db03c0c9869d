#pragma once

#include "boundary/boundary_conditions.h"
#include "discretization/element.h"
#include "discretization/views.h"
#include "mesh/distribute/distributed_mesh.h"

namespace hb_ns
{
  /**
   * The elastic walls of the coupled momentum method (Figueroa et al. 2006). A vertex
   * that moves adds to its momentum rows the force K d + c u + m du/dt, where the
   * displacement d has the fluid's velocity u. Mass and support are lumped.
   */
  struct Membrane
  {
    /// An owned vertex that is on elastic faces only. Each number is for its share of the
    /// area.
    struct Node
    {
      /// The wall's law. `tension` is K d; all three may also be a harmonic's.
      template <typename Value>
      Value
      force(const Value &tension, const Value &velocity, const Value &acceleration) const
      {
        return tension + damping * velocity + mass * acceleration;
      }

      unsigned int vertex;
      /// The integral of N_A n.
      Point normal;
      double mass;
      double damping;
      /// What K is to a pressure in a tethered tube. It and the next serve estimates
      /// only.
      double spring;
      /// The mass of the fluid that a tube takes along when it moves sideways.
      double added_mass;
    };

    /// Only the first rank has `conditions`.
    Membrane(const DistributedMesh &mesh,
             const std::vector<FaceRole> &roles,
             const BoundaryConditions *conditions,
             double fluid_density);

    /// A node's row of K times the velocity at an instant.
    Point
    stiffness_times(const unsigned int node,
                    const FieldView &field,
                    const unsigned int instant) const
    {
      Point force{};
      for (unsigned int i = pattern.starts[node]; i < pattern.starts[node + 1]; ++i)
        force += product(stiffness[i], field.velocity(pattern.neighbours[i], instant));
      return force;
    }

    /// In the order of their vertices.
    std::vector<Node> nodes;
    /// By owned or ghost vertex.
    std::vector<char> is_moving;
    /// Its rows are the nodes, and its columns the mesh's vertices.
    Graph pattern;
    /// K with the support's stiffness, on that pattern.
    std::vector<Matrix3<double>> stiffness;
    /// By face.
    std::vector<char> is_elastic;
    /// An estimate of the volume that all walls together take up, per pressure.
    double compliance = 0;

  private:
    using Materials = std::array<WallMaterial, 3>;

    void
    find_nodes(const DistributedMesh &mesh, const std::vector<FaceRole> &roles);

    void
    add_triangle(const DistributedMesh &mesh,
                 const FaceTriangle &triangle,
                 const Materials &materials,
                 double fluid_density);

    /// For an owned vertex that moves.
    std::vector<unsigned int> node_of_vertex;
  };
} // namespace hb_ns
