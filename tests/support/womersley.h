#pragma once

#include <hb_ns/base/vector3.h>

namespace hb_ns::tests
{
  /// Bessel's integral, by the trapezoidal rule.
  inline Complex
  bessel(const int order, const Complex &z)
  {
    constexpr int n_points = 200;
    Complex sum = 0;
    for (int i = 0; i < n_points; ++i)
      {
        const double angle = 2 * pi * i / n_points;
        sum += std::exp(Complex(0, 1) * (z * std::sin(angle) - order * angle));
      }
    return sum / static_cast<double>(n_points);
  }

  /// Womersley's flow in a pipe of radius 1, for a flow rate of exp(i omega t).
  class WomersleyFlow
  {
  public:
    explicit WomersleyFlow(const double womersley_number)
      : wavenumber(std::polar(womersley_number, 0.75 * pi))
      , core_speed(1. / (pi * (1. - 2. * bessel(1, wavenumber) /
                                      (wavenumber * bessel(0, wavenumber)))))
    {
    }

    Complex
    speed(const double radius) const
    {
      return core_speed * (1. - bessel(0, wavenumber * radius) / bessel(0, wavenumber));
    }

    /// Minus du/dr at the wall.
    Complex
    wall_shear_rate() const
    {
      return -core_speed * wavenumber * bessel(1, wavenumber) / bessel(0, wavenumber);
    }

    /// Minus dp/dz, over the viscosity.
    Complex
    pressure_gradient() const
    {
      return -wavenumber * wavenumber * core_speed;
    }

  private:
    Complex wavenumber;
    Complex core_speed;
  };
} // namespace hb_ns::tests
