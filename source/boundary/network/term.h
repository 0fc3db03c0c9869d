#pragma once

#include <boost/container/small_vector.hpp>

namespace hb_ns::network
{
  /// A value with its derivatives by the variables, so that a block only states its
  /// equations.
  struct Term
  {
    struct Slope
    {
      unsigned int variable;
      double value;
    };

    Term(const double constant = 0)
      : value(constant)
    {
    }

    /// One slope at a time: GCC 12 takes Boost's own move for a read out of bounds.
    Term(const Term &other)
    {
      *this += other;
    }

    Term &
    operator=(const Term &other) = default;

    /// f(*this), from f and its derivative there.
    Term
    mapped(const double new_value, const double derivative) const
    {
      Term result = *this;
      result.value = new_value;
      for (Slope &slope : result.slopes)
        slope.value *= derivative;
      return result;
    }

    Term &
    operator+=(const Term &other)
    {
      value += other.value;
      for (const Slope &slope : other.slopes)
        slopes.push_back(slope);
      return *this;
    }

    double value = 0;
    /// A variable may come several times.
    boost::container::small_vector<Slope, 6> slopes;
  };

  inline Term
  operator+(Term a, const Term &b)
  {
    a += b;
    return a;
  }

  inline Term
  operator*(const double factor, const Term &a)
  {
    return a.mapped(factor * a.value, factor);
  }

  inline Term
  operator-(Term a, const Term &b)
  {
    a += -1. * b;
    return a;
  }

  inline Term
  operator*(const Term &a, const Term &b)
  {
    return a.mapped(a.value * b.value, b.value) + b.mapped(0, a.value);
  }

  inline Term
  operator/(const Term &a, const Term &b)
  {
    return a * b.mapped(1 / b.value, -1 / (b.value * b.value));
  }
} // namespace hb_ns::network
