#pragma once

#include "boundary/boundary_conditions.h"
#include "quantities/faces.h"
#include "spectral/partial_field.h"

#include <hb_ns/base/vector3.h>

#include <optional>
#include <vector>

namespace hb_ns
{
  /// What tuning changes.
  struct TunedValues
  {
    /// By rcr subsection.
    std::vector<WindkesselValues> windkessels;
    /// On the moduli of all elastic walls.
    double modulus_factor = 1;
  };

  /// What tuning measures and aims at. A target may leave any of it out.
  struct Measurements
  {
    std::optional<double> systolic;
    std::optional<double> diastolic;
    std::optional<double> pulse_pressure;
    std::optional<double> wave_speed;
    /// The share of the mean inflow, by rcr subsection.
    std::vector<std::optional<double>> splits;
  };

  /// The relative error in each value that `targets` gives.
  std::vector<double>
  relative_misses(const Measurements &found, const Measurements &targets);

  /**
   * The StarModel of a solved case with its outlets, which tells at no cost what other
   * values would do. The inflow stays as it is. For the values of the solve it gives that
   * solve's results exactly.
   */
  class TuningModel
  {
  public:
    /// `faces` are the solve's results, and `groups` has the faces of each of the
    /// `windkessels`.
    TuningModel(const BoundaryConditions &conditions,
                const PartialField &flow,
                const std::vector<FaceWaveforms> &faces,
                unsigned int pressure_face,
                const std::vector<std::vector<unsigned int>> &groups,
                std::vector<WindkesselValues> windkessels);

    Measurements
    predict(const TunedValues &values) const;

    /// The values nearest to those of the solve for which the model meets the targets.
    TunedValues
    fit(const Measurements &targets) const;

    TunedValues solved;

  private:
    /// An outlet. Each vector is by harmonic.
    struct Branch
    {
      unsigned int face;
      /// Its place among the windkessels, if it is to be tuned.
      std::optional<unsigned int> group;
      StarModel::Arm arm;
      std::vector<Complex> flow;
      std::vector<Complex> impedance = {};
      std::vector<Complex> source = {};
    };

    const BoundaryConditions &conditions;
    double frequency;
    double solved_compliance;
    std::vector<MeanFlow> flows;
    /// The measured one, at equally spaced instants.
    std::vector<double> pressures;
    std::vector<Complex> centre_pressure;
    std::vector<Branch> branches;
  };
} // namespace hb_ns
