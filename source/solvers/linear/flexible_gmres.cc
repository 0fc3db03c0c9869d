#include "flexible_gmres.h"

#include "base/large_array.h"
#include "base/simd/pack.h"
#include "base/simd/vectorized.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// So many entries of a vector stay in the cache while the basis streams past.
    constexpr std::size_t chunk_size = 4096;

    double
    chunk_product(const float *const a, const float *const b, const std::size_t size)
    {
      using Floats = Pack<float>;
      std::array<Floats, 4> sums{};
      std::size_t i = 0;
      while (i + sums.size() * Floats::n_lanes <= size)
        for (Floats &sum : sums)
          {
            sum += Floats::load(a + i) * Floats::load(b + i);
            i += Floats::n_lanes;
          }
      return std::inner_product(
        a + i, a + size, b + i,
        double{sum_of_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]))});
    }

    /// Adds the vectors, times the factors, to `sum`; returns this rank's part of its
    /// squared norm.
    double
    add_multiples(const std::vector<double> &factors,
                  const std::vector<FlexibleGmres::Vector> &vectors,
                  FlexibleGmres::Vector &sum)
    {
      double norm_squared = 0;
      vectorized([&] {
        for (std::size_t first = 0; first < sum.size(); first += chunk_size)
          {
            const std::size_t size = std::min(chunk_size, sum.size() - first);
            float *const target = &sum[first];
            for (unsigned int j = 0; j < factors.size(); ++j)
              {
                const float factor = factors[j];
                const float *const source = &vectors[j][first];
                for (std::size_t i = 0; i < size; ++i)
                  target[i] += factor * source[i];
              }
            norm_squared += chunk_product(target, target, size);
          }
      });
      return norm_squared;
    }

    /// The least-squares problem of GMRES, kept triangular by Givens rotations.
    class LeastSquares
    {
    public:
      void
      add_column(std::vector<double> column)
      {
        const unsigned int last = columns.size();
        for (unsigned int i = 0; i < last; ++i)
          rotate(rotations[i], column[i], column[i + 1]);
        const double length = std::hypot(column[last], column[last + 1]);
        rotations.push_back({column[last] / length, column[last + 1] / length});
        column[last] = length;
        columns.push_back(std::move(column));
        right_side.push_back(0);
        rotate(rotations[last], right_side[last], right_side[last + 1]);
      }

      double
      residual() const
      {
        return std::abs(right_side.back());
      }

      std::vector<double>
      solution() const
      {
        std::vector<double> result(right_side.begin(), right_side.end() - 1);
        for (unsigned int j = result.size(); j-- > 0;)
          {
            result[j] /= columns[j][j];
            for (unsigned int i = 0; i < j; ++i)
              result[i] -= columns[j][i] * result[j];
          }
        return result;
      }

    private:
      struct Rotation
      {
        double cosine;
        double sine;
      };

      static void
      rotate(const Rotation &rotation, double &a, double &b)
      {
        const double rotated = rotation.cosine * a + rotation.sine * b;
        b = rotation.cosine * b - rotation.sine * a;
        a = rotated;
      }

      std::vector<std::vector<double>> columns;
      std::vector<Rotation> rotations;
      std::vector<double> right_side{1};
    };
  } // namespace

  FlexibleGmres::FlexibleGmres(MPI_Comm communicator, const unsigned int most_directions)
    : communicator(communicator)
    , most_directions(most_directions)
  {
  }

  std::vector<double>
  FlexibleGmres::orthonormalize(const unsigned int last)
  {
    AssertIndexRange(last, basis.size());
    Vector &vector = basis[last];
    std::vector<double> column(last);
    vectorized([&] {
      for (std::size_t first = 0; first < vector.size(); first += chunk_size)
        for (unsigned int j = 0; j < last; ++j)
          column[j] += chunk_product(&basis[j][first], &vector[first],
                                     std::min(chunk_size, vector.size() - first));
    });
    mpi::sum(communicator, column);

    std::vector<double> negated(last);
    std::transform(column.begin(), column.end(), negated.begin(), std::negate<>());
    column.push_back(
      std::sqrt(mpi::sum(communicator, add_multiples(negated, basis, vector))));
    const float scale = column.back() > 0 ? 1 / column.back() : 0;
    for (float &value : vector)
      value *= scale;
    return column;
  }

  FlexibleGmres::Outcome
  FlexibleGmres::solve(const Operator &matrix,
                       const Operator &preconditioner,
                       Vector right_side,
                       const double tolerance,
                       const unsigned int most_iterations,
                       Vector &solution)
  {
    basis.resize(std::max<std::size_t>(basis.size(), most_iterations + 1));
    basis[0] = std::move(right_side);
    return iterate(matrix, preconditioner, tolerance, most_iterations, solution);
  }

  FlexibleGmres::Outcome
  FlexibleGmres::solve(const Operator &matrix,
                       const Operator &preconditioner,
                       const std::vector<double> &right_side,
                       const double tolerance,
                       const unsigned int most_iterations,
                       Vector &solution)
  {
    basis.resize(std::max<std::size_t>(basis.size(), most_iterations + 1));
    resize_large(basis[0], right_side.size());
    std::copy(right_side.begin(), right_side.end(), basis[0].begin());
    return iterate(matrix, preconditioner, tolerance, most_iterations, solution);
  }

  FlexibleGmres::Outcome
  FlexibleGmres::iterate(const Operator &matrix,
                         const Operator &preconditioner,
                         const double tolerance,
                         const unsigned int most_iterations,
                         Vector &solution)
  {
    Vector &first = basis[0];
    const double norm = std::sqrt(
      mpi::sum(communicator,
               std::transform_reduce(first.begin(), first.end(), 0., std::plus<>(),
                                     [](const double value) { return value * value; })));
    if (norm == 0)
      {
        solution = first;
        return {0, 0};
      }
    for (float &value : first)
      value *= 1 / norm;

    LeastSquares least_squares;
    unsigned int iterations = 0;
    while (iterations < most_iterations && least_squares.residual() > tolerance)
      {
        const bool keeps_direction = iterations < most_directions;
        directions.resize(
          keeps_direction ? std::max<std::size_t>(directions.size(), iterations + 1) : 1);
        Vector &direction = directions[keeps_direction ? iterations : 0];
        preconditioner(direction, basis[iterations]);
        matrix(basis[iterations + 1], direction);
        least_squares.add_column(orthonormalize(++iterations));
      }

    std::vector<double> factors = least_squares.solution();
    for (double &factor : factors)
      factor *= norm;
    // The last basis vector has no part in the solution, so it lends its memory.
    Vector &sum = basis[iterations];
    std::fill(sum.begin(), sum.end(), 0);
    add_multiples(factors, iterations <= most_directions ? directions : basis, sum);
    if (iterations > most_directions)
      {
        preconditioner(directions[0], sum);
        solution.swap(directions[0]);
      }
    else
      solution.swap(sum);
    return {iterations, least_squares.residual()};
  }
} // namespace hb_ns
