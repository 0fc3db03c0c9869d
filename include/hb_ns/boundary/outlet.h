#pragma once

#include <hb_ns/base/vector3.h>

#include <memory>
#include <vector>

namespace hb_ns
{
  /// An outlet's state equation, advanced in equal steps to second order.
  class OutletState
  {
  public:
    /// P = resistance Q + pressure.
    struct Law
    {
      double resistance;
      double pressure;
    };

    virtual ~OutletState() = default;

    /// How the pressure at the end of the next step depends on the flow then.
    virtual Law
    next_law() const = 0;

    /// Takes that step, with the flow that was found.
    virtual void
    advance(double flow) = 0;
  };

  /// A face whose pressure obeys P_k = Z_k Q_k + S_k in each harmonic, with Q outwards.
  class Outlet
  {
  public:
    virtual ~Outlet() = default;

    /// Z_k. Zero prescribes the pressure.
    virtual Complex
    impedance(unsigned int harmonic) const = 0;

    /// S_k, a coefficient as in PeriodicField.
    virtual Complex
    source(unsigned int harmonic) const = 0;

    /// The state at t = 0 after a periodic flow with these coefficients, for time
    /// stepping.
    virtual std::unique_ptr<OutletState>
    state(double time_step, const std::vector<Complex> &flow) const = 0;
  };
} // namespace hb_ns
