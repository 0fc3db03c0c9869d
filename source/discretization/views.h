#pragma once

#include "layout.h"

namespace hb_ns
{
  /// Reads (u, v, w, p) at the vertices, whatever their precision and their order in
  /// memory.
  class FieldView
  {
  public:
    /// `instants` has the place of each instant's first component within a vertex.
    template <typename Scalar>
    FieldView(const Scalar *const data,
              const std::size_t vertex_stride,
              const std::size_t component_stride,
              std::vector<unsigned int> instants)
      : vertex_stride(vertex_stride)
      , component_stride(component_stride)
      , instants(std::move(instants))
    {
      std::get<const Scalar *>(values) = data;
    }

    /// Of a vector of unknowns, which may go on with the ghosts.
    template <typename Scalar>
    FieldView(const Layout &layout, const Scalar *const unknowns)
      : FieldView(unknowns,
                  layout.index(1),
                  layout.n_points,
                  std::vector<unsigned int>(layout.n_points))
    {
      std::iota(instants.begin(), instants.end(), 0);
    }

    double
    operator()(const std::size_t vertex,
               const unsigned int component,
               const unsigned int instant) const
    {
      const std::size_t place =
        vertex * vertex_stride + component * component_stride + instants[instant];
      return values.first != nullptr ? values.first[place] : values.second[place];
    }

    Point
    velocity(const std::size_t vertex, const unsigned int instant) const
    {
      return {{(*this)(vertex, 0, instant), (*this)(vertex, 1, instant),
               (*this)(vertex, 2, instant)}};
    }

  private:
    std::pair<const float *, const double *> values;
    std::size_t vertex_stride;
    std::size_t component_stride;
    std::vector<unsigned int> instants;
  };

  /// Changes a vector of rows by forces, whatever its precision and its weights.
  class RowView
  {
  public:
    template <typename Scalar>
    RowView(const Layout &layout, std::vector<Scalar> &vector, const Rows kind)
      : layout(layout)
      , kind(kind)
    {
      AssertDimension(vector.size(), layout.vector_size());
      std::get<Scalar *>(rows) = vector.data();
    }

    /// A ghost's force is left to its owner.
    void
    add_force(const std::size_t vertex, const unsigned int instant, const Point &force)
    {
      for (unsigned int d = 0; d < 3 && vertex < layout.mesh.n_owned(); ++d)
        {
          const std::size_t place = layout.index(vertex, d) + instant;
          set(place, get(place) + layout.weights_of(vertex, kind).momentum * force[d]);
        }
    }

    /// Adds a force at each instant to an owned vertex, and takes the mean off the sum.
    void
    add_oscillating_force(const std::size_t vertex, const Point *const forces)
    {
      const double weight = layout.weights_of(vertex, kind).momentum;
      for (unsigned int d = 0; d < 3; ++d)
        {
          const std::size_t first = layout.index(vertex, d);
          double sum = 0;
          for (unsigned int n = 0; n < layout.n_points; ++n)
            sum += get(first + n) + weight * forces[n][d];
          for (unsigned int n = 0; n < layout.n_points; ++n)
            set(first + n,
                get(first + n) + weight * forces[n][d] - sum / layout.n_points);
        }
    }

    /// On the first rank.
    void
    set_outlet_rows(const std::size_t outlet, const std::vector<double> &values)
    {
      AssertIndexRange(layout.outlet_index(outlet), layout.vector_size());
      for (unsigned int n = 0; n < layout.n_points; ++n)
        set(layout.outlet_index(outlet) + n, values[n]);
    }

  private:
    double
    get(const std::size_t place) const
    {
      return rows.first != nullptr ? rows.first[place] : rows.second[place];
    }

    void
    set(const std::size_t place, const double value)
    {
      if (rows.first != nullptr)
        rows.first[place] = value;
      else
        rows.second[place] = value;
    }

    const Layout &layout;
    Rows kind;
    std::pair<float *, double *> rows;
  };
} // namespace hb_ns
