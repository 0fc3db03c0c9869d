#include "source_spectrum.h"

#include "spectral/time_grid.h"

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    constexpr std::size_t most_probes = 200;
    /// Twice the most time points that a run can have, and a product of small primes.
    constexpr unsigned int n_probe_instants = 567;
    constexpr double negligible_aliasing = 1e-4;
  } // namespace

  Point
  total_force(const SourceList &sources,
              const Point &point,
              const double time,
              const double period)
  {
    Point sum{};
    for (const auto &source : sources)
      sum += source->force(point, time, period);
    return sum;
  }

  SourceSpectrum::SourceSpectrum(const SourceList &sources,
                                 const std::vector<Point> &vertices,
                                 const double period)
  {
    if (std::none_of(sources.begin(), sources.end(),
                     [](const auto &source) { return source->depends_on_time(); }))
      return;
    const TimeGrid time(period, n_probe_instants);
    shares.resize(time.n_harmonics());
    Vector3<std::vector<double>> values;
    std::vector<Complex> coefficients(shares.size());
    for (std::size_t vertex = 0; vertex < vertices.size();
         vertex += vertices.size() / most_probes + 1)
      {
        values = {};
        for (unsigned int n = 0; n < n_probe_instants; ++n)
          {
            const Point force = total_force(sources, vertices[vertex],
                                            n * period / n_probe_instants, period);
            for (unsigned int d = 0; d < 3; ++d)
              values[d].push_back(force[d]);
          }
        for (const std::vector<double> &component : values.entries)
          {
            time.to_harmonics(component.data(), coefficients.data());
            for (std::size_t k = 0; k < shares.size(); ++k)
              shares[k] += (k == 0 ? 1 : 2) * std::norm(coefficients[k]);
          }
      }
    if (const double total = std::accumulate(shares.begin(), shares.end(), 0.); total > 0)
      for (double &share : shares)
        share /= total;
  }

  double
  SourceSpectrum::truncation_error(const unsigned int n_points) const
  {
    const std::size_t n_kept = std::min<std::size_t>((n_points + 1) / 2, shares.size());
    return std::sqrt(std::accumulate(shares.begin() + n_kept, shares.end(), 0.));
  }

  unsigned int
  SourceSpectrum::n_samples(const unsigned int n_points) const
  {
    if (shares.empty())
      return n_points;
    // The probes may have missed a small source, so there are always more than N.
    unsigned int count = 3 * n_points;
    while (count < n_probe_instants &&
           truncation_error(2 * count - n_points - 2) > negligible_aliasing)
      count += 2;
    return count;
  }

  bool
  any_varies(const SourceList &sources)
  {
    return std::any_of(sources.begin(), sources.end(),
                       [](const auto &source) { return source->depends_on_time(); });
  }
} // namespace hb_ns
