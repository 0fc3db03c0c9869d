#include <hb_ns/spectral/periodic_field.h>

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
} // namespace hb_ns
