#include "time_grid.h"

#include <deal.II/base/exceptions.h>
#include <fftw3.h>

#include <algorithm>
#include <stdexcept>

namespace hb_ns
{
  struct TimeGrid::Plans
  {
    explicit Plans(const unsigned int n_points)
      : values(n_points)
      , coefficients(n_points / 2 + 1)
    {
      auto *const spectrum = reinterpret_cast<fftw_complex *>(coefficients.data());
      forward = fftw_plan_dft_r2c_1d(n_points, values.data(), spectrum, FFTW_ESTIMATE);
      backward = fftw_plan_dft_c2r_1d(n_points, spectrum, values.data(), FFTW_ESTIMATE);
    }

    Plans(const Plans &) = delete;
    Plans &
    operator=(const Plans &) = delete;

    ~Plans()
    {
      fftw_destroy_plan(forward);
      fftw_destroy_plan(backward);
    }

    std::vector<double> values;
    std::vector<Complex> coefficients;
    fftw_plan forward;
    fftw_plan backward;
  };

  TimeGrid::TimeGrid(const double period, const unsigned int n_points)
    : length(period)
    , size(n_points)
  {
    if (n_points % 2 == 0)
      throw std::invalid_argument("A time grid needs an odd number of points.");
    plans = std::make_shared<Plans>(n_points);
    for (unsigned int k = 0; k < n_harmonics(); ++k)
      i_k_omega.emplace_back(0, k * frequency());
  }

  double
  TimeGrid::period() const
  {
    return length;
  }

  double
  TimeGrid::frequency() const
  {
    return 2 * pi / length;
  }

  unsigned int
  TimeGrid::n_harmonics() const
  {
    return (size + 1) / 2;
  }

  void
  TimeGrid::to_harmonics(const double *values, Complex *coefficients) const
  {
    std::copy_n(values, size, plans->values.begin());
    fftw_execute(plans->forward);
    for (unsigned int k = 0; k < n_harmonics(); ++k)
      coefficients[k] = plans->coefficients[k] / static_cast<double>(size);
  }

  void
  TimeGrid::to_values(const Complex *coefficients, double *values) const
  {
    std::copy_n(coefficients, n_harmonics(), plans->coefficients.begin());
    fftw_execute(plans->backward);
    std::copy_n(plans->values.begin(), size, values);
  }

  void
  TimeGrid::differentiate(const double *values, double *derivatives) const
  {
    filter(i_k_omega, values, derivatives);
  }

  void
  TimeGrid::filter(const std::vector<Complex> &factors,
                   const double *values,
                   double *filtered) const
  {
    AssertDimension(factors.size(), n_harmonics());
    std::copy_n(values, size, plans->values.begin());
    fftw_execute(plans->forward);
    for (unsigned int k = 0; k < n_harmonics(); ++k)
      plans->coefficients[k] *= factors[k] / static_cast<double>(size);
    fftw_execute(plans->backward);
    std::copy_n(plans->values.begin(), size, filtered);
  }

  const std::vector<Complex> &
  TimeGrid::derivative_factors() const
  {
    return i_k_omega;
  }

  std::vector<Complex>
  harmonics_of(const std::vector<double> &values)
  {
    std::vector<double> scaled = values;
    for (double &value : scaled)
      value /= values.size();
    std::vector<Complex> coefficients(values.size() / 2 + 1);
    fftw_plan plan = fftw_plan_dft_r2c_1d(
      values.size(), scaled.data(), reinterpret_cast<fftw_complex *>(coefficients.data()),
      FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    coefficients.resize((values.size() + 1) / 2);
    return coefficients;
  }

  std::vector<double>
  values_of(std::vector<Complex> coefficients, const unsigned int n_values)
  {
    coefficients.resize(n_values / 2 + 1);
    std::vector<double> values(n_values);
    fftw_plan plan = fftw_plan_dft_c2r_1d(
      n_values, reinterpret_cast<fftw_complex *>(coefficients.data()), values.data(),
      FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return values;
  }

  Waveform
  waveform_of(const std::vector<Complex> &coefficients, const double period)
  {
    const double frequency = 2 * pi / period;
    return {
      [=](const double time) { return fourier_sum(coefficients, frequency * time); },
      period, std::max<unsigned int>(405, 2 * coefficients.size() + 1)};
  }
} // namespace hb_ns
