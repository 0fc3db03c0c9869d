#pragma once

#include <support/womersley.h>

namespace hb_ns::tests
{
  /// Womersley's wave in an elastic tube, p = exp(i omega (t - z / c)).
  struct ElasticTube
  {
    static constexpr double radius = 0.3, period = 1.1, modulus = 9'863'400,
                            thickness = 0.03, nu = 0.5, viscosity = 0.04;

    /// Fluid and wall have a density of 1.
    explicit ElasticTube(const bool is_tethered)
    {
      const Complex g = 2. * bessel(1, wavenumber) / (wavenumber * bessel(0, wavenumber));
      const double mass = thickness / radius;
      const Complex a = (1. - g) * (1 - nu * nu),
                    b = 2. + mass * (1. - g) + g * (0.5 - 2 * nu),
                    root = std::sqrt(b * b - 4. * a * (g + 2 * mass));
      const Complex x =
        is_tethered
          ? 2. / (1. - g)
          : (std::abs(b + root) > std::abs(b - root) ? b + root : b - root) / (2. * a);
      speed = std::sqrt(modulus * thickness / (1 - nu * nu) / (radius * x));
      tethering = is_tethered ? 1 : (2. + x * (2 * nu - 1)) / (x * (2 * nu - g));
      impedance = speed / (pi * radius * radius * (1. - tethering * g));
    }

    Vector3<Complex>
    velocity(const Point &point) const
    {
      const Complex i_omega(0, 2 * pi / period),
        pressure = std::exp(-i_omega * point[2] / speed);
      const double y = std::hypot(point[0], point[1]) / radius + 1e-12;
      const Complex outwards = i_omega * pressure / (2. * speed * speed * y) *
                               (y - 2. * tethering * bessel(1, wavenumber * y) /
                                      (wavenumber * bessel(0, wavenumber)));
      return {{outwards * point[0], outwards * point[1],
               pressure / speed *
                 (1. - tethering * bessel(0, wavenumber * y) / bessel(0, wavenumber))}};
    }

    Complex wavenumber =
      std::polar(radius * std::sqrt(2 * pi / period / viscosity), 0.75 * pi);
    Complex speed;
    Complex tethering;
    Complex impedance;
  };
} // namespace hb_ns::tests
