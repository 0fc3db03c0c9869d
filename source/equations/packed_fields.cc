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
  filter_matrix(const TimeGrid &time, const std::vector<Complex> &factors)
  {
    constexpr unsigned int n_lanes = Pack<Scalar>::n_lanes;
    const unsigned int n_points = time.n_points();
    std::vector<double> first_column(n_points);
    first_column[0] = 1;
    time.filter(factors, first_column.data(), first_column.data());

    std::vector<Pack<Scalar>> matrix((n_points + n_lanes - 1) / n_lanes * n_points);
    for (unsigned int row = 0; row < n_points; ++row)
      for (unsigned int column = 0; column < n_points; ++column)
        matrix[row / n_lanes * n_points + column].lanes[row % n_lanes] =
          first_column[(row + n_points - column) % n_points];
    return matrix;
  }

  template std::vector<Pack<float>>
  filter_matrix(const TimeGrid &, const std::vector<Complex> &);

  template <typename Scalar>
  PackedFields<Scalar>::PackedFields(const Problem &problem)
    : problem(problem)
    , packs_per_field(problem.time.n_points() == 1
                        ? 0
                        : (problem.time.n_points() + n_lanes - 1) / n_lanes)
    , packs_per_vertex(packs_per_field == 0 ? 8 / n_lanes : n_fields * packs_per_field)
  {
    resize_large(packs, problem.mesh.vertices.size() * packs_per_vertex);
  }

  template <typename Scalar>
  void
  PackedFields<Scalar>::add_product(const std::vector<Pack<Scalar>> &matrix,
                                    const unsigned int vertex,
                                    const unsigned int from,
                                    const unsigned int to)
  {
    const unsigned int n_points = problem.time.n_points();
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
    AssertDimension(unknowns.size(), problem.vector_size());
    Assert(known.empty() || known.size() == problem.index(problem.mesh.n_owned()) / 4 * 3,
           dealii::ExcMessage("The known acceleration does not fit the problem."));
    const auto derivative =
      filter_matrix<Scalar>(problem.time, problem.time.derivative_factors());
    vectorized([&] {
      const unsigned int n_points = problem.time.n_points();
      for (unsigned int vertex = 0, end = problem.mesh.n_owned(); vertex < end; ++vertex)
        {
          const Source *const values = &unknowns[problem.index(vertex)];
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
    problem.mesh.halo.update(packs.data(), packs_per_vertex);
  }

  template <typename Scalar>
  void
  PackedFields<Scalar>::unload(const Rows kind, std::vector<Scalar> &rows)
  {
    std::vector<Complex> conjugates = problem.time.derivative_factors();
    for (Complex &factor : conjugates)
      factor = std::conj(factor);
    const auto transposed_derivative = filter_matrix<Scalar>(problem.time, conjugates);

    resize_large(rows, problem.vector_size());
    vectorized([&] {
      const unsigned int n_points = problem.time.n_points();
      for (unsigned int vertex = 0, end = problem.mesh.n_owned(); vertex < end; ++vertex)
        {
          add_product(transposed_derivative, vertex, first_acceleration, 0);

          std::array<Scalar, 4> weights{1, 1, 1, 1};
          if (kind == Rows::weighted)
            {
              weights.fill(
                problem.has_momentum_rows(vertex) ? problem.weights[vertex].momentum : 0);
              weights[3] = problem.weights[vertex].continuity;
            }
          Scalar *const values = &rows[problem.index(vertex)];
          // Spare lanes spill into the next series, which is written after this one.
          for (unsigned int component = 0; component < 4; ++component)
            {
              if (packs_per_field == 0)
                values[component] = weights[component] * (*this)(vertex, component, 0);
              for (unsigned int pack = 0; pack < packs_per_field; ++pack)
                store_lanes(weights[component] * at(vertex)[pack * n_fields + component],
                            values + component * n_points + pack * n_lanes,
                            rows.data() + problem.index(end));
            }
          std::fill_n(at(vertex), packs_per_vertex, Pack<Scalar>{});
        }
    });
    std::fill(packs.begin() + std::size_t{problem.mesh.n_owned()} * packs_per_vertex,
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
