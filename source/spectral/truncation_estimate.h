#pragma once

#include <vector>

namespace hb_ns
{
  /// The mean square that a truncated quantity lacks.
  struct MissingEnergy
  {
    /// Its answer to the harmonics of the data that were left out.
    double driven = 0;
    /// What convection would make of the others, and what that aliases.
    double generated = 0;
  };

  /**
   * Continues a spectrum, of mean squares by harmonic, beyond its first `n_kept`
   * harmonics; these are at least as many as it has. `data` is that of what drives the
   * quantity, in any unit and as far as it is known. It may be empty.
   */
  MissingEnergy
  missing_energy(const std::vector<double> &spectrum,
                 const std::vector<double> &data,
                 unsigned int n_kept);
} // namespace hb_ns
