#pragma once

#include "base/simd/pack.h"
#include "spectral/circulant.h"
#include "views.h"

namespace hb_ns
{
  /// By pack of rows and then column.
  template <typename Scalar>
  std::vector<Pack<Scalar>>
  packed_matrix(const Circulant &circulant);

  /**
   * Velocity, pressure and acceleration (or their rows) at owned and ghost vertices, laid
   * out for the cell loops. A vertex has a pack of each of these seven fields for every
   * few instants. With a single instant it has just the seven numbers, padded to eight.
   *
   * H acts in time alone, so it is applied here, at the vertices. For the N in use, its
   * matrix times a pack is several times faster than a transform of prime length.
   */
  template <typename Scalar>
  class PackedFields
  {
  public:
    static constexpr unsigned int n_fields = 7;
    static constexpr unsigned int first_acceleration = 4;
    static constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;

    /// `frequency` is that of H.
    explicit PackedFields(const Layout &layout, double frequency = 0);

    /// How many packs one field of a vertex takes; zero with a single instant.
    unsigned int
    n_packs() const
    {
      return packs_per_field;
    }

    Pack<Scalar> *
    at(const std::size_t vertex)
    {
      return &packs[vertex * packs_per_vertex];
    }

    const Pack<Scalar> *
    at(const std::size_t vertex) const
    {
      return &packs[vertex * packs_per_vertex];
    }

    Scalar &
    operator()(const std::size_t vertex,
               const unsigned int field,
               const unsigned int instant)
    {
      return reinterpret_cast<Scalar *>(at(vertex))[place(field, instant)];
    }

    Scalar
    operator()(const std::size_t vertex,
               const unsigned int field,
               const unsigned int instant) const
    {
      return reinterpret_cast<const Scalar *>(at(vertex))[place(field, instant)];
    }

    Point
    velocity(const std::size_t vertex, const unsigned int instant) const
    {
      return {{(*this)(vertex, 0, instant), (*this)(vertex, 1, instant),
               (*this)(vertex, 2, instant)}};
    }

    FieldView
    view() const
    {
      std::vector<unsigned int> instants(layout.n_points);
      for (unsigned int n = 0; n < layout.n_points; ++n)
        instants[n] = place(0, n);
      return {reinterpret_cast<const Scalar *>(packs.data()),
              std::size_t{packs_per_vertex} * n_lanes, place(1, 0), std::move(instants)};
    }

    /// Reads a vector of unknowns; the acceleration is H u plus `known`, unless that is
    /// empty.
    template <typename Source>
    void
    load(const std::vector<Source> &unknowns, const std::vector<double> &known);

    /// Writes the vertices' rows, adding H^T times the rows of H w, and leaves zeros
    /// here.
    void
    unload(Rows kind, std::vector<Scalar> &rows);

  private:
    unsigned int
    place(const unsigned int field, const unsigned int instant) const
    {
      return packs_per_field == 0
               ? field
               : (instant / n_lanes * n_fields + field) * n_lanes + instant % n_lanes;
    }

    /// Within one vertex: three fields from `to` on gain `matrix` times those from `from`
    /// on.
    void
    add_product(const std::vector<Pack<Scalar>> &matrix,
                unsigned int vertex,
                unsigned int from,
                unsigned int to);

    const Layout &layout;
    double frequency;
    unsigned int packs_per_field;
    unsigned int packs_per_vertex;
    std::vector<Pack<Scalar>> packs;
  };
} // namespace hb_ns
