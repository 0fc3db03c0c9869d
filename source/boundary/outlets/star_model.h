#pragma once

#include <hb_ns/base/vector3.h>
#include <hb_ns/boundary/outlet.h>

#include <vector>

namespace hb_ns
{
  /// The harmonics of the outward flow through a cap, and of the pressure on it.
  struct CapSignals
  {
    std::vector<Complex> flow;
    std::vector<Complex> pressure;
  };

  /**
   * A lumped model of a 3D vessel: from one centre, an arm to each cap. It stands in for
   * the vessel in a network, in tuning and in `hb_ns reduce`.
   */
  struct StarModel
  {
    /// The pressure falls along it by (R + S |Q|) Q + L dQ/dt.
    struct Arm
    {
      /// To small changes of the flow that it was fitted to, at s = i k omega.
      Complex
      impedance(const Complex &s) const
      {
        return resistance + 2 * stenosis * mean_size_of_flow + s * inductance;
      }

      double resistance;
      double stenosis;
      double inductance;
      double mean_size_of_flow = 0;
    };

    /// Straight tubes with these areas, which share the volume.
    static StarModel
    of_tubes(const std::vector<double> &areas,
             double volume,
             double density,
             double viscosity);

    /// The model without negative values that explains the caps' pressures best. Where
    /// they leave it open, it stays near this one.
    StarModel
    fitted_to(const std::vector<CapSignals> &caps, double period) const;

    /// The harmonics of the pressure at the centre: the mean of what the caps say.
    std::vector<Complex>
    centre_pressure(const std::vector<CapSignals> &caps, double period) const;

    std::vector<Arm> arms;
    /// That of elastic walls, at the centre.
    double compliance = 0;
    /// The root mean square of what a fit leaves unexplained, over that of the caps'
    /// differences in pressure.
    double fit_error = 0;
  };

  /// The three-element Windkessel, or the one that is nearest to another outlet.
  struct WindkesselValues
  {
    /// From the impedances of the mean, of the first harmonic and of a very high one.
    static WindkesselValues
    like(const Outlet &outlet, double period);

    Complex
    impedance(const Complex &s) const
    {
      return proximal + distal / (1. + s * distal * capacitance);
    }

    double proximal;
    double capacitance;
    double distal;
  };
} // namespace hb_ns
