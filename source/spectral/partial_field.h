#pragma once

#include <hb_ns/spectral/periodic_field.h>

#include <algorithm>

namespace hb_ns
{
  /// A field that is known at some vertices of a mesh, and is read by their numbers
  /// there.
  class PartialField
  {
  public:
    PartialField() = default;

    /// `field` has the values at the `vertices`, in their order.
    PartialField(PeriodicField field, const std::vector<unsigned int> &vertices)
      : period(field.period)
      , n_harmonics(field.n_harmonics)
      , values(std::move(field))
    {
      if (!vertices.empty())
        places.resize(*std::max_element(vertices.begin(), vertices.end()) + 1, unknown);
      for (unsigned int i = 0; i < vertices.size(); ++i)
        places[vertices[i]] = i;
    }

    /// At all vertices.
    explicit PartialField(PeriodicField field)
      : PartialField(std::move(field), {})
    {
    }

    bool
    has(const unsigned int vertex) const
    {
      return places.empty() ? vertex < values.n_vertices()
                            : vertex < places.size() && places[vertex] != unknown;
    }

    /// Where a vertex is in `values`.
    unsigned int
    place_of(const unsigned int vertex) const
    {
      return places.empty() ? vertex : places[vertex];
    }

    const Complex &
    operator()(const unsigned int vertex,
               const unsigned int component,
               const unsigned int harmonic) const
    {
      return values(place_of(vertex), component, harmonic);
    }

    PeriodicField
    at(const std::vector<unsigned int> &vertices) const
    {
      PeriodicField part{period, values.n_components, n_harmonics, {}};
      const std::size_t width = std::size_t{values.n_components} * n_harmonics;
      part.coefficients.reserve(vertices.size() * width);
      for (const unsigned int vertex : vertices)
        part.coefficients.insert(part.coefficients.end(), &(*this)(vertex, 0, 0),
                                 &(*this)(vertex, 0, 0) + width);
      return part;
    }

    double period = 1;
    unsigned int n_harmonics = 0;
    PeriodicField values;

  private:
    static constexpr unsigned int unknown = -1;

    std::vector<unsigned int> places;
  };
} // namespace hb_ns
