#include "packed_fields.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The first `count` values, as far as they fit; other lanes are zero. Reading a
    /// whole pack is faster, wherever that stays before `end`.
    template <typename Scalar, typename Source>
    inline Pack<Scalar>
    load_lanes(const Source *const values, const int count, const Source *const end)
    {
      constexpr int n_lanes = Pack<Scalar>::n_lanes;
      static constexpr std::array<Scalar, 16> ones_then_zeros{1, 1, 1, 1, 1, 1, 1, 1};
      std::array<Scalar, n_lanes> lanes{};
      if (end - values >= n_lanes)
        std::transform(values, values + n_lanes, lanes.begin(),
                       [](const Scalar value) { return value; });
      else
        std::copy(values, end, lanes.begin());
      return Pack<Scalar>::load(lanes.data()) *
             Pack<Scalar>::load(&ones_then_zeros[8 - std::min(count, n_lanes)]);
    }

    /// All lanes that lie before `end`.
    template <typename Scalar>
    inline void
    store_lanes(const Pack<Scalar> &pack, Scalar *const values, const Scalar *const end)
    {
      if (end - values >= Pack<Scalar>::n_lanes)
        pack.store(values);
      else
        for (unsigned int lane = 0; values + lane < end; ++lane)
          values[lane] = pack[lane];
    }
  } // namespace

  template <typename Scalar>
  std::vector<Pack<Scalar>>
  packed_matrix(const Circulant &circulant)
  {
    constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;
    const std::size_t size = circulant.size;
    std::vector<Pack<Scalar>> matrix((size + n_lanes - 1) / n_lanes * size);
    for (std::size_t row = 0; row < size; ++row)
      for (std::size_t column = 0; column < size; ++column)
        matrix[row / n_lanes * size + column].lanes[row % n_lanes] =
          circulant(row, column);
    return matrix;
  }

  template std::vector<Pack<float>>
  packed_matrix(const Circulant &);

  template <typename Scalar>
  PackedFields<Scalar>::PackedFields(const Layout &layout, const double frequency)
    : layout(layout)
    , frequency(frequency)
    , packs_per_field(layout.n_points == 1 ? 0
                                           : (layout.n_points + n_lanes - 1) / n_lanes)
    , packs_per_vertex(packs_per_field == 0 ? 8 / n_lanes : n_fields * packs_per_field)
  {
    resize_large(packs, layout.mesh.vertices.size() * packs_per_vertex);
  }

  template <typename Scalar>
  void
  PackedFields<Scalar>::add_product(const std::vector<Pack<Scalar>> &matrix,
                                    const unsigned int vertex,
                                    const unsigned int from,
                                    const unsigned int to)
  {
    const unsigned int n_points = layout.n_points;
    for (unsigned int pack = 0; pack < packs_per_field; ++pack)
      {
        Vector3<Pack<Scalar>> sum{};
        for (unsigned int n = 0; n < n_points; ++n)
          for (unsigned int d = 0; d < 3; ++d)
            sum[d] += (*this)(vertex, from + d, n) * matrix[pack * n_points + n];
        for (unsigned int d = 0; d < 3; ++d)
          at(vertex)[pack * n_fields + to + d] += sum[d];
      }
  }

  template <typename Scalar>
  template <typename Source>
  void
  PackedFields<Scalar>::load(const std::vector<Source> &unknowns,
                             const std::vector<double> &known)
  {
    AssertDimension(unknowns.size(), layout.vector_size());
    Assert(known.empty() || known.size() == layout.index(layout.mesh.n_owned()) / 4 * 3,
           dealii::ExcMessage("The known acceleration does not fit the problem."));
    const auto derivative =
      packed_matrix<Scalar>(Circulant::derivative(layout.n_points, frequency));
    vectorized([&] {
      const unsigned int n_points = layout.n_points;
      for (unsigned int vertex = 0, end = layout.mesh.n_owned(); vertex < end; ++vertex)
        {
          const Source *const values = &unknowns[layout.index(vertex)];
          if (packs_per_field == 0)
            std::copy_n(values, 4, &(*this)(vertex, 0, 0));
          for (unsigned int pack = 0; pack < packs_per_field; ++pack)
            {
              Pack<Scalar> *const fields = at(vertex) + pack * n_fields;
              const unsigned int first = pack * n_lanes;
              for (unsigned int component = 0; component < 4; ++component)
                fields[component] =
                  load_lanes<Scalar>(values + component * n_points + first,
                                     n_points - first, unknowns.data() + unknowns.size());
              std::fill_n(fields + first_acceleration, 3, Pack<Scalar>{});
            }
          if (!known.empty() || packs_per_field == 0)
            for (unsigned int n = 0; n < n_points; ++n)
              for (unsigned int d = 0; d < 3; ++d)
                (*this)(vertex, first_acceleration + d, n) =
                  known.empty() ? 0 : known[(3 * std::size_t{vertex} + d) * n_points + n];
          add_product(derivative, vertex, 0, first_acceleration);
        }
    });
    layout.mesh.halo.update(packs.data(), packs_per_vertex);
  }

  template <typename Scalar>
  void
  PackedFields<Scalar>::unload(const Rows kind, std::vector<Scalar> &rows)
  {
    // H is skew.
    const auto transposed_derivative =
      packed_matrix<Scalar>(Circulant::derivative(layout.n_points, -frequency));

    resize_large(rows, layout.vector_size());
    vectorized([&] {
      const unsigned int n_points = layout.n_points;
      for (unsigned int vertex = 0, end = layout.mesh.n_owned(); vertex < end; ++vertex)
        {
          add_product(transposed_derivative, vertex, first_acceleration, 0);

          const auto [momentum, continuity] = layout.weights_of(vertex, kind);
          const std::array<Scalar, 4> weights{Scalar(momentum), Scalar(momentum),
                                              Scalar(momentum), Scalar(continuity)};
          Scalar *const values = &rows[layout.index(vertex)];
          // Spare lanes spill into the next series, which is written after this one.
          for (unsigned int component = 0; component < 4; ++component)
            {
              if (packs_per_field == 0)
                values[component] = weights[component] * (*this)(vertex, component, 0);
              for (unsigned int pack = 0; pack < packs_per_field; ++pack)
                store_lanes(weights[component] * at(vertex)[pack * n_fields + component],
                            values + component * n_points + pack * n_lanes,
                            rows.data() + layout.index(end));
            }
          std::fill_n(at(vertex), packs_per_vertex, Pack<Scalar>{});
        }
    });
    std::fill(packs.begin() + std::size_t{layout.mesh.n_owned()} * packs_per_vertex,
              packs.end(), Pack<Scalar>{});
  }

  template class PackedFields<float>;
  template class PackedFields<double>;
  template void
  PackedFields<float>::load(const std::vector<float> &, const std::vector<double> &);
  template void
  PackedFields<float>::load(const std::vector<double> &, const std::vector<double> &);
  template void
  PackedFields<double>::load(const std::vector<double> &, const std::vector<double> &);
} // namespace hb_ns
