#pragma once

#include "base/simd/pack.h"
#include "membrane.h"
#include "mesh/distribute/distributed_mesh.h"
#include "spectral/time_grid.h"
#include "weak_form.h"

#include <hb_ns/equations/fluid.h>

namespace hb_ns
{
  /**
   * One open face and the equation for its pressure P, which is an unknown. In each
   * harmonic, P = Z Q + S is written (P - S - Z Q) / (Z + R) = 0, where R is the
   * resistance of the cells at the cap. That row is well scaled for every Z from zero on.
   */
  struct OutletEquation
  {
    struct Node
    {
      unsigned int vertex;
      /// The integral of N_A n over the face, so that Q is the sum of normal . u.
      Point normal;
    };

    unsigned int face;
    /// The owned vertices on the face.
    std::vector<Node> nodes;
    double cap_resistance;
    std::vector<Complex> impedance;
    /// S at each time point, relative to the pressure level.
    std::vector<double> source;
  };

  /**
   * The discrete equations at N instants: the data that residual, Jacobian and
   * preconditioners share. A vector of unknowns or rows holds the values of the owned
   * vertices by vertex, component (u, v, w, p) and instant, then on the first rank those
   * of the outlets. Rows are weighted, and zero where the velocity is prescribed.
   */
  struct Problem
  {
    /// One over the square root of a typical diagonal entry, so that units do not matter.
    struct RowWeights
    {
      double momentum;
      double continuity;
    };

    const DistributedMesh &mesh;
    TimeGrid time;
    Fluid fluid;
    FormConstants<double> constants;

    /// What is added to H u, by owned vertex, component and instant, or empty.
    std::vector<double> known_acceleration = {};

    /// Whether the velocity of a vertex, owned or ghost, is prescribed or is that of a
    /// wall.
    std::vector<char> is_prescribed = {};
    std::vector<OutletEquation> outlets = {};
    std::vector<FaceTriangle> outlet_triangles = {};

    /// Pressures are relative to this at each instant, which keeps their digits.
    std::vector<double> pressure_level = {};
    /// The root mean square of the prescribed inflow speed at its peak.
    double inflow_speed = 0;
    /// By owned vertex.
    std::vector<RowWeights> weights = {};
    /// Null if no wall moves.
    std::shared_ptr<const Membrane> wall = {};

    bool
    moves(const std::size_t vertex) const
    {
      return wall && wall->is_moving[vertex] != 0;
    }

    /// Whether a vertex's velocity is an unknown.
    bool
    has_momentum_rows(const std::size_t vertex) const
    {
      return is_prescribed[vertex] == 0 || moves(vertex);
    }

    MPI_Comm
    communicator() const
    {
      return mesh.communicator();
    }

    Rheology
    rheology() const
    {
      return fluid.viscosity->is_constant() ? Rheology::newtonian : Rheology::variable;
    }

    /// The place in a vector of the N values of a component.
    std::size_t
    index(const std::size_t vertex, const unsigned int component = 0) const
    {
      return (4 * vertex + component) * time.n_points();
    }

    std::size_t
    outlet_index(const std::size_t outlet) const
    {
      return index(mesh.n_owned()) + outlet * time.n_points();
    }

    std::size_t
    vector_size() const
    {
      return outlet_index(mpi::is_root(communicator()) ? outlets.size() : 0);
    }

    template <typename Scalar>
    double
    norm(const std::vector<Scalar> &rows) const;
  };

  /// Sets the row weights and the caps' resistances, for flow at the inflow speed. They
  /// do not depend on the state, so residuals compare between steps, methods and
  /// restarts.
  void
  weigh_rows(Problem &problem);
} // namespace hb_ns
