#pragma once

#include <hb_ns/base/vector3.h>

#include <optional>
#include <vector>

namespace hb_ns
{
  /// The values of one rcr subsection.
  struct WindkesselValues
  {
    Complex
    impedance(const Complex &s) const
    {
      return proximal + distal / (1. + s * distal * capacitance);
    }

    double proximal;
    double capacitance;
    double distal;
  };

  /// What tuning measures and aims at. A target may leave any of it out.
  struct Measurements
  {
    std::optional<double> systolic;
    std::optional<double> diastolic;
    /// The share of the mean outflow, by rcr subsection.
    std::vector<std::optional<double>> splits;
  };

  /// The relative error in each value that `targets` gives.
  std::vector<double>
  relative_misses(const Measurements &found, const Measurements &targets);

  /**
   * A lumped model of a solved case, which tells at no cost what other RCR values would
   * do. Each outlet hangs on the measured face by its own resistance, and the inflow
   * stays as it is. For the values of the solve it gives that solve's results exactly.
   */
  struct OutletNetwork
  {
    /// Each vector is by harmonic.
    struct Branch
    {
      /// Its place in `windkessels`, if it is to be tuned.
      std::optional<unsigned int> group;
      double vessel_resistance;
      std::vector<Complex> flow;
      std::vector<Complex> impedance;
      std::vector<Complex> source;
    };

    Measurements
    predict(const std::vector<WindkesselValues> &values) const;

    /// The values nearest to `windkessels` for which the model meets the targets.
    std::vector<WindkesselValues>
    fit(const Measurements &targets) const;

    double frequency;
    /// At the measured face.
    std::vector<Complex> pressure;
    std::vector<Branch> branches;
    std::vector<WindkesselValues> windkessels;
  };
} // namespace hb_ns
