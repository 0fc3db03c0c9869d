#include <hb_ns/spectral/periodic_field.h>

#include <algorithm>

namespace hb_ns
{
  std::size_t
  PeriodicField::n_vertices() const
  {
    return coefficients.empty() ? 0 : coefficients.size() / n_components / n_harmonics;
  }

  std::vector<double>
  PeriodicField::at_time(const double time) const
  {
    std::vector<Complex> phases(n_harmonics);
    for (unsigned int k = 0; k < n_harmonics; ++k)
      phases[k] = std::polar(k == 0 ? 1. : 2., 2 * pi * k * time / period);

    std::vector<double> values(n_vertices() * n_components);
    for (std::size_t i = 0; i < values.size(); ++i)
      for (unsigned int k = 0; k < n_harmonics; ++k)
        {
          const Complex &coefficient = coefficients[i * n_harmonics + k];
          values[i] +=
            coefficient.real() * phases[k].real() - coefficient.imag() * phases[k].imag();
        }
    return values;
  }

  PeriodicField
  with_harmonics(const PeriodicField &field, const unsigned int n_harmonics)
  {
    const std::size_t n_series = field.n_vertices() * field.n_components;
    PeriodicField result{field.period, field.n_components, n_harmonics,
                         std::vector<Complex>(n_series * n_harmonics)};
    for (std::size_t i = 0; i < n_series; ++i)
      std::copy_n(&field.coefficients[i * field.n_harmonics],
                  std::min(n_harmonics, field.n_harmonics),
                  &result.coefficients[i * n_harmonics]);
    return result;
  }
} // namespace hb_ns
