#pragma once

#include "base/simd/vectorized.h"
#include "outlet_terms.h"

#include <numeric>

/// @file The elastic walls' terms in harmonic balance.

namespace hb_ns
{
  /// A filter of the time grid as a matrix, which for the N in use is faster than FFTW.
  class DenseFilter
  {
  public:
    /// Multiplies harmonic k by `factor(i k omega)`, and takes the mean off.
    template <typename Factor>
    DenseFilter(const TimeGrid &time, const Factor &factor)
      : size(time.n_points())
      , columns(2 * size)
    {
      std::vector<Complex> factors(time.n_harmonics());
      for (unsigned int k = 1; k < factors.size(); ++k)
        factors[k] = factor(time.derivative_factors()[k]);
      columns[0] = 1;
      time.filter(factors, columns.data(), columns.data());
      std::copy_n(columns.begin(), size, columns.begin() + size);
    }

    void
    add_product(const double *const values, double *const sums) const
    {
      for (std::size_t column = 0; column < size; ++column)
        for (std::size_t row = 0; row < size; ++row)
          sums[row] += values[column] * columns[size - column + row];
    }

  private:
    std::size_t size;
    /// The first column twice: each of the others is a part of that.
    std::vector<double> columns;
  };

  /**
   * Adds H^-1 K u + c u + m H u to the weighted rows of the vertices that move, with
   * `velocity(vertex, component, instant)`. Then takes their mean off: a periodic wall
   * has no mean velocity, and its mean displacement bears any mean load.
   */
  template <typename Velocity, typename Scalar>
  void
  add_wall_rows(const Problem &problem,
                const Velocity &velocity,
                const Sources sources,
                std::vector<Scalar> &rows)
  {
    if (!problem.wall)
      return;
    const Membrane &wall = *problem.wall;
    const std::size_t n_points = problem.time.n_points();
    const DenseFilter integral(problem.time, [](const Complex &s) { return 1. / s; });
    const DenseFilter derivative(problem.time, [](const Complex &s) { return s; });
    // By component and instant.
    std::vector<double> stretching(3 * n_points);
    std::vector<double> momentum(n_points);
    std::vector<double> force(n_points);

    vectorized([&] {
      for (unsigned int row = 0; row < wall.nodes.size(); ++row)
        {
          for (unsigned int n = 0; n < n_points; ++n)
            {
              const Point rate =
                wall.stiffness_times(row, [&](const unsigned int vertex) {
                  return Point{{velocity(vertex, 0, n), velocity(vertex, 1, n),
                                velocity(vertex, 2, n)}};
                });
              for (unsigned int d = 0; d < 3; ++d)
                stretching[d * n_points + n] = rate[d];
            }

          const Membrane::Node &node = wall.nodes[row];
          const double weight = problem.weights[node.vertex].momentum;
          for (unsigned int d = 0; d < 3; ++d)
            {
              Scalar *const own = &rows[problem.index(node.vertex, d)];
              for (unsigned int n = 0; n < n_points; ++n)
                {
                  momentum[n] = node.mass * velocity(node.vertex, d, n);
                  force[n] = own[n] / weight + node.damping * velocity(node.vertex, d, n);
                  // The fluid's rows have only the pressure above the level.
                  if (sources == Sources::with)
                    force[n] -= problem.pressure_level[n] * node.normal[d];
                }
              integral.add_product(&stretching[d * n_points], force.data());
              derivative.add_product(momentum.data(), force.data());
              const double mean =
                std::accumulate(force.begin(), force.end(), 0.) / n_points;
              for (unsigned int n = 0; n < n_points; ++n)
                own[n] = weight * (force[n] - mean);
            }
        }
    });
  }
} // namespace hb_ns
