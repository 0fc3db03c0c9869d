#include "time_grid.h"

#include <hb_ns/spectral/waveform.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The instants on which means of magnitudes are taken.
    const TimeGrid &
    fine_grid()
    {
      static const TimeGrid grid(1, 1215);
      return grid;
    }

    /// The Fourier integral of a piecewise-linear curve over phases that span one cycle.
    Complex
    fourier_integral(const std::vector<double> &phases,
                     const std::vector<double> &values,
                     const unsigned int harmonic)
    {
      const double wavenumber = 2 * pi * harmonic;
      Complex sum = 0;
      for (std::size_t i = 1; i < phases.size(); ++i)
        {
          // About its midpoint a segment is a constant plus a ramp. Their integrals are
          // spherical Bessel functions, whose series spare short segments cancellation.
          const double width = phases[i] - phases[i - 1];
          const double x = wavenumber * width / 2;
          const bool is_short = x < 1e-3;
          const double even = is_short ? 1 - x * x / 6 : std::sin(x) / x;
          const double odd = is_short ? x / 3 - x * x * x / 30 : (even - std::cos(x)) / x;
          const Complex segment((values[i] + values[i - 1]) * even,
                                (values[i - 1] - values[i]) * odd);
          sum += segment * std::polar(width / 2, -wavenumber * phases[i] + x);
        }
      return sum;
    }
  } // namespace

  double
  fourier_sum(const std::vector<Complex> &coefficients, const double angle)
  {
    const Complex turn = std::polar(1., angle);
    Complex sum = 0;
    for (std::size_t k = coefficients.size(); k > 1; --k)
      sum = (sum + coefficients[k - 1]) * turn;
    return coefficients.empty() ? 0 : coefficients[0].real() + 2 * sum.real();
  }

  struct Waveform::Curve
  {
    double period = 1;
    double range = 0;
    double jump = 0;
    /// Of the phase t / period, in [0, 1].
    std::function<double(double)> at_phase;
    /// A table's points; empty for a function.
    std::vector<double> phases;
    std::vector<double> values;
    /// All of a function's coefficients, or those of a table that have been asked for.
    std::vector<Complex> coefficients;

    double
    interpolate(double phase) const
    {
      phase -= std::floor(phase - phases.front());
      const std::size_t i =
        std::upper_bound(phases.begin() + 1, phases.end() - 1, phase) - phases.begin();
      const double width = phases[i] - phases[i - 1];
      const double share = width > 0 ? (phase - phases[i - 1]) / width : 0;
      return values[i - 1] + share * (values[i] - values[i - 1]);
    }

    void
    measure(const std::vector<double> &samples)
    {
      const auto [lowest, highest] = std::minmax_element(samples.begin(), samples.end());
      range = *highest - *lowest;
      jump = samples.back() - samples.front();
    }
  };

  Waveform::Waveform(const double constant)
    : curve(std::make_shared<Curve>())
  {
    curve->at_phase = [constant](double) {
      return constant;
    };
    curve->coefficients = {constant};
  }

  Waveform::Waveform(const std::vector<double> &times,
                     const std::vector<double> &values,
                     const double period)
    : Waveform(values.at(0))
  {
    curve->measure(values);
    if (curve->range == 0)
      return;
    curve->period = period;
    curve->values = values;
    for (const double time : times)
      curve->phases.push_back(time / (times.back() - times.front()));
    curve->coefficients.clear();
    curve->at_phase = [table = curve.get()](const double phase) {
      return table->interpolate(phase);
    };
  }

  Waveform::Waveform(const std::function<double(double)> &function,
                     const double period,
                     const unsigned int n_samples)
    : Waveform(function(0))
  {
    std::vector<double> samples(n_samples + 1);
    for (unsigned int i = 0; i <= n_samples; ++i)
      samples[i] = function(period * (static_cast<double>(i) / n_samples));
    curve->measure(samples);
    if (curve->range == 0)
      return;
    curve->period = period;
    curve->at_phase = [=](const double phase) {
      return function(phase * period);
    };

    // The trapezoidal rule, also where the ends differ.
    samples.front() += curve->jump / 2;
    const TimeGrid grid(period, n_samples);
    curve->coefficients.resize(grid.n_harmonics());
    grid.to_harmonics(samples.data(), curve->coefficients.data());
  }

  double
  Waveform::value(const double time) const
  {
    const double phase = time / curve->period;
    return curve->at_phase(phase - std::floor(phase));
  }

  Complex
  Waveform::coefficient(const unsigned int harmonic) const
  {
    std::vector<Complex> &known = curve->coefficients;
    while (!curve->phases.empty() && known.size() <= harmonic)
      known.push_back(fourier_integral(curve->phases, curve->values, known.size()));
    return harmonic < known.size() ? known[harmonic] : 0;
  }

  double
  Waveform::truncated_value(const double time, const unsigned int n_time_points) const
  {
    std::vector<Complex> series((n_time_points + 1) / 2);
    for (unsigned int k = 0; k < series.size(); ++k)
      series[k] = coefficient(k);
    return fourier_sum(series, 2 * pi * time / curve->period);
  }

  double
  Waveform::truncation(const unsigned int n_time_points) const
  {
    if (curve->range == 0)
      return 0;
    const TimeGrid &grid = fine_grid();
    std::vector<Complex> series(grid.n_harmonics());
    for (unsigned int k = 0; k < series.size() && 2 * k < n_time_points; ++k)
      series[k] = coefficient(k);
    std::vector<double> truncated(grid.n_points());
    grid.to_values(series.data(), truncated.data());

    const double n_points = grid.n_points();
    double sum = 0;
    for (unsigned int i = 0; i < truncated.size(); ++i)
      sum += std::abs(curve->at_phase(i / n_points) - truncated[i]);
    return sum / n_points;
  }

  double
  Waveform::magnitude(const double level) const
  {
    const unsigned int n_points = curve->range == 0 ? 1 : fine_grid().n_points();
    double sum = 0;
    for (unsigned int i = 0; i < n_points; ++i)
      sum += std::abs(curve->at_phase(static_cast<double>(i) / n_points) - level);
    return sum / n_points;
  }

  double
  Waveform::range() const
  {
    return curve->range;
  }

  double
  Waveform::jump() const
  {
    return curve->jump;
  }
} // namespace hb_ns
