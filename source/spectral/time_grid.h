#pragma once

#include <hb_ns/base/vector3.h>
#include <hb_ns/spectral/waveform.h>

#include <memory>
#include <vector>

namespace hb_ns
{
  /**
   * The N = 2M - 1 instants t_n = n T / N of one period, and FFTW's transforms between
   * values at them and the M coefficients of a PeriodicField.
   */
  class TimeGrid
  {
  public:
    TimeGrid(double period, unsigned int n_points);

    double
    period() const;

    /// The fundamental angular frequency omega.
    double
    frequency() const;

    unsigned int
    n_points() const
    {
      return size;
    }

    unsigned int
    n_harmonics() const;

    void
    to_harmonics(const double *values, Complex *coefficients) const;

    void
    to_values(const Complex *coefficients, double *values) const;

    /// The coupling operator H = E^-1 Omega E. The two arrays may be the same.
    void
    differentiate(const double *values, double *derivatives) const;

    /// Multiplies harmonic k by `factors[k]`. The two arrays may be the same.
    void
    filter(const std::vector<Complex> &factors,
           const double *values,
           double *filtered) const;

    /// The factors i k omega, with which filter() is H.
    const std::vector<Complex> &
    derivative_factors() const;

  private:
    struct Plans;

    double length;
    unsigned int size;
    std::vector<Complex> i_k_omega;
    std::shared_ptr<Plans> plans;
  };

  /// The coefficients that any number of equally spaced values from t = 0 hold.
  std::vector<Complex>
  harmonics_of(const std::vector<double> &values);

  /// The curve with these coefficients.
  Waveform
  waveform_of(const std::vector<Complex> &coefficients, double period);

  /// The reverse of harmonics_of().
  std::vector<double>
  values_of(std::vector<Complex> coefficients, unsigned int n_values);
} // namespace hb_ns
