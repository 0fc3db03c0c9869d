#pragma once

#include <hb_ns/spectral/periodic_field.h>

#include <numeric>

namespace hb_ns
{
  /// Each harmonic's part in the integral of the mean squared speed, with these volumes
  /// at the vertices.
  inline std::vector<double>
  harmonic_energies(const std::vector<double> &volumes, const PeriodicField &flow)
  {
    std::vector<double> energies(flow.n_harmonics);
    for (std::size_t v = 0; v < volumes.size(); ++v)
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int k = 0; k < flow.n_harmonics; ++k)
          energies[k] += (k == 0 ? 1 : 2) * volumes[v] * std::norm(flow(v, d, k));
    return energies;
  }

  /// All zero if their sum is.
  inline std::vector<double>
  shares_of(std::vector<double> energies)
  {
    const double total = std::accumulate(energies.begin(), energies.end(), 0.);
    for (double &energy : energies)
      energy = total > 0 ? energy / total : 0;
    return energies;
  }
} // namespace hb_ns
