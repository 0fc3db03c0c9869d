#pragma once

#include "base/graph.h"
#include "discretization/patch.h"
#include "spectral/partial_field.h"

#include <hb_ns/boundary/condition.h>

#include <optional>

namespace hb_ns
{
  /// All faces with one of the `wanted` roles, as one surface.
  Patch
  joined_faces(const Mesh &mesh,
               const std::vector<FaceRole> &roles,
               const std::vector<FaceRole> &wanted);

  /**
   * The viscous traction on all walls, at the vertices of `wall`. It comes from the
   * momentum residual, which is an order more accurate than the gradient in the cells at
   * the wall. With a given number of passes, each harmonic is linear in the same harmonic
   * of the fields.
   */
  class ShearGauge
  {
  public:
    static constexpr unsigned int usual_passes = 4;

    /// `moving_viscosity` is the viscosity if that is constant and a wall moves, and
    /// otherwise zero.
    ShearGauge(const Mesh &mesh,
               const std::vector<FaceRole> &roles,
               double moving_viscosity);

    /// The integral of each vertex's shape function times the fluid's viscous traction.
    PeriodicField
    forces(const PartialField &flow, const PartialField &reaction) const;

    /**
     * The wall shear stress of these forces, after `n_passes` of averaging with the
     * neighbours. Without a number, it is a field without their blur where that shows
     * more than the mesh's noise, and that of the usual passes elsewhere.
     */
    PeriodicField
    stress(const PeriodicField &forces, std::optional<unsigned int> n_passes) const;

    const Patch wall;

  private:
    PeriodicField
    averaged_stress(PeriodicField forces, unsigned int n_passes) const;

    /// Of their difference around each vertex, up to a factor that depends on the vertex
    /// alone.
    std::vector<double>
    mean_squares_between(const PeriodicField &a, const PeriodicField &b) const;

    /// Shares out each vertex's values among the corners of its triangles, so many times.
    template <typename Number>
    void
    spread(std::vector<Number> &values, unsigned int n_passes) const;

    const Mesh &mesh;
    std::vector<FaceRole> roles;
    double moving_viscosity;
    Graph neighbours;
    /// On that graph: the share of its neighbour's value that a vertex receives.
    std::vector<double> shares;
    std::vector<double> trusts;
    std::vector<double> nearness_to_rim;
  };

  /// TAWSS: the time mean of the stress's size, at each of its vertices.
  std::vector<double>
  mean_magnitudes(const PeriodicField &stress);

  struct ShearIndices
  {
    double osi;
    double rrt;
    double ecap;
  };

  /// Those of a vertex with this TAWSS. They are zero where the fluid never moves.
  ShearIndices
  shear_indices(const PeriodicField &stress, std::size_t vertex, double tawss);
} // namespace hb_ns
