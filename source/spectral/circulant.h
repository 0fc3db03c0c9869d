#pragma once

#include <hb_ns/spectral/waveform.h>

#include <algorithm>
#include <vector>

namespace hb_ns
{
  /// What multiplies each harmonic by a factor, as a matrix on the instants. For the N in
  /// use, that is faster than FFTW.
  class Circulant
  {
  public:
    explicit Circulant(const std::vector<Complex> &factors)
      : size(2 * factors.size() - 1)
      , columns(2 * size)
    {
      for (std::size_t n = 0; n < size; ++n)
        columns[n] = columns[size + n] = fourier_sum(factors, 2 * pi * n / size) / size;
    }

    /// H, or with a `power` of -1 its inverse. Both take the mean off.
    static Circulant
    derivative(const unsigned int n_points, const double frequency, const int power = 1)
    {
      std::vector<Complex> factors((n_points + 1) / 2);
      for (unsigned int k = 1; k < factors.size(); ++k)
        factors[k] = std::pow(Complex(0, k * frequency), power);
      return Circulant(factors);
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return columns[size - column + row];
    }

    std::vector<double>
    operator*(const std::vector<double> &values) const
    {
      std::vector<double> sums(size);
      multiply(values.data(), sums.data());
      return sums;
    }

    void
    multiply(const double *const values, double *const sums) const
    {
      std::fill_n(sums, size, 0);
      for (std::size_t column = 0; column < size; ++column)
        for (std::size_t row = 0; row < size; ++row)
          sums[row] += values[column] * (*this)(row, column);
    }

    std::size_t size;

  private:
    /// The first column twice: each of the others is a part of that.
    std::vector<double> columns;
  };
} // namespace hb_ns
