#pragma once

#include "discretization/patch.h"

#include <hb_ns/results/result.h>

#include <optional>

namespace hb_ns
{
  /// All faces with one of these roles, as one surface.
  Patch
  joined_faces(const ResultInput &input, const std::vector<FaceRole> &roles);

  /// The faces through which fluid enters and leaves.
  std::vector<unsigned int>
  open_faces(const ResultInput &input);

  /// The inlet that pressure drops and FFR refer to, by the entry `Reference face`.
  class ReferenceFace
  {
  public:
    explicit ReferenceFace(const ResultInput &input);

    /// Nothing in a closed cavity.
    std::optional<unsigned int>
    face(const ResultOutput &output) const;

    /// Its mean pressure.
    std::optional<double>
    pressure(const ResultOutput &output) const;

    /// The same if ratios to it mean something, that is, if it is above zero.
    std::optional<double>
    positive_pressure(const ResultOutput &output) const;

  private:
    std::vector<unsigned int> candidates;
  };

  /// The mean of a waveform.
  inline double
  mean(const Waveform &waveform)
  {
    return waveform.coefficient(0).real();
  }

  /// Its values at equally spaced instants, close enough for extremes and magnitudes.
  std::vector<double>
  fine_samples(const Waveform &waveform, double period);

  inline Curve
  curve(const std::string &name, const Waveform &waveform)
  {
    return {name, [waveform](const double time) {
              return waveform.value(time);
            }};
  }
} // namespace hb_ns
