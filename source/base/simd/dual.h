#pragma once

#include "pack.h"

namespace hb_ns
{
  /// A number with its derivative in one direction. The weak form, evaluated on these,
  /// yields the exact action of its Jacobian.
  template <typename Number>
  struct Dual
  {
    Number value;
    Number derivative;

    Dual &
    operator+=(const Dual &other)
    {
      return *this = *this + other;
    }
  };

  template <typename Number>
  struct ScalarOf<Dual<Number>> : ScalarOf<Number>
  {
  };

  template <typename Number>
  Dual<Number>
  operator+(const Dual<Number> &a, const Dual<Number> &b)
  {
    return {a.value + b.value, a.derivative + b.derivative};
  }

  template <typename Number, typename Constant>
  Dual<Number>
  operator+(const Dual<Number> &a, const Constant &b)
  {
    return {a.value + b, a.derivative};
  }

  template <typename Number>
  Dual<Number>
  operator-(const Dual<Number> &a, const Dual<Number> &b)
  {
    return {a.value - b.value, a.derivative - b.derivative};
  }

  template <typename Number>
  Dual<Number>
  operator-(const Dual<Number> &a)
  {
    return {-a.value, -a.derivative};
  }

  template <typename Number>
  Dual<Number>
  operator*(const Dual<Number> &a, const Dual<Number> &b)
  {
    return {a.value * b.value, a.derivative * b.value + a.value * b.derivative};
  }

  template <typename Constant, typename Number>
  auto
  operator*(const Constant &a, const Dual<Number> &b) -> Dual<decltype(a * b.value)>
  {
    return {a * b.value, a * b.derivative};
  }

  template <typename Number>
  Dual<Number>
  inverse_sqrt(const Dual<Number> &a)
  {
    const typename ScalarOf<Number>::Type power = -0.5;
    const Number root = inverse_sqrt(a.value);
    return {root, (power * root) * (root * root) * a.derivative};
  }

  inline double
  value_of(const double a)
  {
    return a;
  }

  inline double
  value_of(const Dual<double> &a)
  {
    return a.value;
  }
} // namespace hb_ns
