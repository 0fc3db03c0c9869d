#pragma once

#include "base/large_array.h"
#include "base/simd/vectorized.h"
#include "carrying_flow.h"

namespace hb_ns::transport
{
  /// A complex number for each of some harmonics.
  struct Harmonics
  {
    Harmonics &
    operator-=(const Harmonics &other)
    {
      real -= other.real;
      imaginary -= other.imaginary;
      return *this;
    }

    friend Harmonics
    operator*(const Harmonics &a, const Harmonics &b)
    {
      return {a.real * b.real - a.imaginary * b.imaginary,
              a.real * b.imaginary + a.imaginary * b.real};
    }

    friend Harmonics
    operator/(const float a, const Harmonics &b)
    {
      const Instants scale = a / (b.real * b.real + b.imaginary * b.imaginary);
      return {scale * b.real, -(scale * b.imaginary)};
    }

    Instants real;
    Instants imaginary;
  };

  /// Incomplete LU factors of one scalar matrix in each lane, on a given pattern of the
  /// owned vertices.
  template <typename Number>
  class LaneFactors
  {
  public:
    /// `entry(row, edge)` gives the matrix on the edges of `graph`, which `pattern` holds
    /// too.
    template <typename Entry>
    LaneFactors(const Graph &pattern, const Graph &graph, const Entry &entry)
      : pattern(pattern)
    {
      // What lies outside the pattern goes to a spare place.
      const unsigned int outside = pattern.neighbours.size();
      resize_large(factors, std::size_t{outside} + 1);
      std::vector<unsigned int> places(pattern.n_nodes(), outside);
      vectorized([&] {
        for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
          {
            for (unsigned int place = pattern.starts[row];
                 place < pattern.starts[row + 1]; ++place)
              places[pattern.neighbours[place]] = place;
            for (unsigned int edge = graph.starts[row]; edge < graph.starts[row + 1];
                 ++edge)
              if (graph.neighbours[edge] < pattern.n_nodes())
                factors[places[graph.neighbours[edge]]] = entry(row, edge);
            diagonals.push_back(places[row]);
            for (unsigned int place = pattern.starts[row]; place < diagonals[row];
                 ++place)
              {
                const unsigned int earlier = pattern.neighbours[place];
                const Number multiple = factors[place] =
                  factors[place] * factors[diagonals[earlier]];
                for (unsigned int i = diagonals[earlier] + 1;
                     i < pattern.starts[earlier + 1]; ++i)
                  factors[places[pattern.neighbours[i]]] -= multiple * factors[i];
              }
            factors[diagonals[row]] = 1.F / factors[diagonals[row]];
            for (const unsigned int column : pattern[row])
              places[column] = outside;
          }
      });
    }

    void
    solve(std::vector<Number> &x) const
    {
      vectorized([&] {
        const auto less_products = [&](const unsigned int row, const unsigned int first,
                                       const unsigned int end) {
          Number sum = x[row];
          for (unsigned int place = first; place < end; ++place)
            sum -= factors[place] * x[pattern.neighbours[place]];
          return sum;
        };
        for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
          x[row] = less_products(row, pattern.starts[row], diagonals[row]);
        for (unsigned int row = pattern.n_nodes(); row-- > 0;)
          x[row] = factors[diagonals[row]] *
                   less_products(row, diagonals[row] + 1, pattern.starts[row + 1]);
      });
    }

  private:
    const Graph &pattern;
    std::vector<unsigned int> diagonals;
    /// With the inverse on the diagonal.
    std::vector<Number> factors;
  };
} // namespace hb_ns::transport
