#pragma once

#include <hb_ns/equations/momentum_source.h>

#include <memory>
#include <vector>

namespace hb_ns
{
  using SourceList = std::vector<std::shared_ptr<const MomentumSource>>;

  bool
  any_varies(const SourceList &sources);

  /// The sum of their forces.
  Point
  total_force(const SourceList &sources, const Point &point, double time, double period);

  /// How the sources' force spreads over the harmonics, from some of a mesh's vertices.
  struct SourceSpectrum
  {
    SourceSpectrum() = default;

    SourceSpectrum(const SourceList &sources,
                   const std::vector<Point> &vertices,
                   double period);

    /// The share of the force that N time points miss.
    double
    truncation_error(unsigned int n_points) const;

    /// The odd number of instants from which the harmonics of N points come without
    /// aliasing.
    unsigned int
    n_samples(unsigned int n_points) const;

    /// Shares of the mean square, by harmonic; none if nothing depends on time.
    std::vector<double> shares;
  };
} // namespace hb_ns
