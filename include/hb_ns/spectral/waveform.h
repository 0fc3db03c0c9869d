#pragma once

#include <hb_ns/base/vector3.h>

#include <functional>
#include <memory>
#include <vector>

namespace hb_ns
{
  /// The value at the angle omega t of a series with coefficients as in PeriodicField.
  double
  fourier_sum(const std::vector<Complex> &coefficients, double angle);

  /// A real periodic function of time, and its Fourier coefficients. Cheap to copy.
  class Waveform
  {
  public:
    explicit Waveform(double constant = 0);

    /**
     * The piecewise-linear curve through points with ascending times, stretched to
     * `period`. Its coefficients are the exact Fourier integrals.
     */
    Waveform(const std::vector<double> &times,
             const std::vector<double> &values,
             double period);

    /// A function on [0, period]. Its coefficients come from an odd number of samples.
    Waveform(const std::function<double(double)> &function,
             double period,
             unsigned int n_samples = 6561);

    /// The value at any time, not truncated.
    double
    value(double time) const;

    /// A coefficient as in PeriodicField.
    Complex
    coefficient(unsigned int harmonic) const;

    /// The value of the series that N time points hold.
    double
    truncated_value(double time, unsigned int n_time_points) const;

    /// The time mean of |f - f_N|, where f_N is the series that N time points hold.
    double
    truncation(unsigned int n_time_points) const;

    /// The time mean of |f - level|.
    double
    magnitude(double level = 0) const;

    /// The largest value less the smallest; zero for a constant.
    double
    range() const;

    /// The value at the end of the period less that at its start.
    double
    jump() const;

  private:
    struct Curve;
    std::shared_ptr<Curve> curve;
  };
} // namespace hb_ns
