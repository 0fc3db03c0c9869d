#pragma once

#include <array>
#include <cmath>
#include <complex>

namespace hb_ns
{
  using Complex = std::complex<double>;

  inline constexpr double pi = 3.14159265358979323846;

  /**
   * A vector in space. It stands in for dealii::Tensor because its entries may be
   * packs of time points or dual numbers, and because it costs nothing to compile.
   */
  template <typename Number>
  struct Vector3
  {
    std::array<Number, 3> entries;

    constexpr Number &
    operator[](const unsigned int d)
    {
      return entries[d];
    }

    constexpr const Number &
    operator[](const unsigned int d) const
    {
      return entries[d];
    }

    Vector3 &
    operator+=(const Vector3 &other)
    {
      return *this = *this + other;
    }

    Vector3 &
    operator-=(const Vector3 &other)
    {
      return *this = *this - other;
    }
  };

  using Point = Vector3<double>;

  template <typename Number>
  Vector3<Number>
  operator+(const Vector3<Number> &a, const Vector3<Number> &b)
  {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}};
  }

  template <typename Number>
  Vector3<Number>
  operator-(const Vector3<Number> &a, const Vector3<Number> &b)
  {
    return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}};
  }

  template <typename Number>
  Vector3<Number>
  operator-(const Vector3<Number> &a)
  {
    return {{-a[0], -a[1], -a[2]}};
  }

  template <typename Factor, typename Number>
  auto
  operator*(const Factor &factor, const Vector3<Number> &a)
    -> Vector3<decltype(factor * a[0])>
  {
    return {{factor * a[0], factor * a[1], factor * a[2]}};
  }

  template <typename Left, typename Right>
  auto
  dot(const Vector3<Left> &a, const Vector3<Right> &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  template <typename Number>
  Vector3<Number>
  cross(const Vector3<Number> &a, const Vector3<Number> &b)
  {
    return {
      {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
  }

  inline double
  norm(const Point &a)
  {
    return std::sqrt(dot(a, a));
  }
} // namespace hb_ns
