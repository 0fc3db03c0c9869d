#pragma once

#include <hb_ns/mesh/mesh.h>
#include <hb_ns/spectral/periodic_field.h>
#include <hb_ns/spectral/waveform.h>

#include <array>
#include <optional>
#include <vector>

namespace hb_ns
{
  /// A weighted sum of a field's values, such as its value at a point or a flux.
  struct Functional
  {
    struct Term
    {
      unsigned int vertex;
      unsigned int component;
      double weight;
    };

    /// Its course in time for a field.
    Waveform
    of(const PeriodicField &field) const;

    std::vector<Term> terms;
  };

  /// A place in a mesh, as a cell's corners and their weights.
  struct MeshPoint
  {
    /// One component of a field there, at any time.
    Waveform
    of(const PeriodicField &field, unsigned int component) const;

    Tetrahedron corners;
    std::array<double, 4> weights;
  };

  /**
   * Finds a point among `cells`. One just outside, as on a curved wall that flat
   * triangles cut off, is moved to the nearest cell. It tries every cell, which for one
   * point is faster than building a tree.
   */
  std::optional<MeshPoint>
  locate(const Point &point, const Mesh &mesh, const std::vector<Tetrahedron> &cells);

  /// The integral of each vertex's shape function.
  std::vector<double>
  vertex_volumes(const Mesh &mesh);

  /// The field at some of its vertices, in their order.
  PeriodicField
  restricted(const PeriodicField &field, const std::vector<unsigned int> &vertices);
} // namespace hb_ns
