#pragma once

#include <hb_ns/spectral/waveform.h>

#include <vector>

namespace hb_ns
{
  /// Outlets that meet at one pressure, with the walls as a capacitor there, in one
  /// harmonic.
  struct Star
  {
    /// Its outflow is (centre - pressure) / impedance.
    struct Branch
    {
      Complex impedance;
      Complex pressure;
    };

    /// The pressure at which the branches and the walls take up `inflow`.
    Complex
    centre(const Complex &inflow) const
    {
      // Relative to the first branch, so that a high level costs no digits.
      const Complex level = branches.at(0).pressure;
      Complex flow = inflow - wall_admittance * level;
      Complex admittance = wall_admittance;
      for (const auto &[impedance, pressure] : branches)
        {
          flow += (pressure - level) / impedance;
          admittance += 1. / impedance;
        }
      return level + flow / admittance;
    }

    Complex
    outflow(const std::size_t branch, const Complex &centre) const
    {
      return (centre - branches[branch].pressure) / branches[branch].impedance;
    }

    Complex wall_admittance;
    std::vector<Branch> branches = {};
  };
} // namespace hb_ns
