#pragma once

#include <hb_ns/base/vector3.h>

#include <vector>

namespace hb_ns
{
  /// The place of the pressure after the three velocity components.
  inline constexpr unsigned int pressure_component = 3;

  /**
   * Real periodic functions at the vertices of a mesh, as Fourier coefficients:
   * f(t) = c_0 + 2 Re sum_{0 < k < n_harmonics} c_k exp(i k omega t).
   */
  struct PeriodicField
  {
    double period = 1;
    unsigned int n_components = 0;
    /// The mean counts, so N time points hold (N + 1) / 2.
    unsigned int n_harmonics = 0;
    /// By vertex, then component, then harmonic.
    std::vector<Complex> coefficients;

    std::size_t
    n_vertices() const;

    Complex &
    operator()(const std::size_t vertex,
               const unsigned int component,
               const unsigned int harmonic)
    {
      return coefficients[(vertex * n_components + component) * n_harmonics + harmonic];
    }

    const Complex &
    operator()(const std::size_t vertex,
               const unsigned int component,
               const unsigned int harmonic) const
    {
      return coefficients[(vertex * n_components + component) * n_harmonics + harmonic];
    }

    /// The values at any instant, by vertex and then component.
    std::vector<double>
    at_time(double time) const;
  };

  /// The same field, cut off or padded with zeros.
  PeriodicField
  with_harmonics(const PeriodicField &field, unsigned int n_harmonics);
} // namespace hb_ns
