#include "truncation_estimate.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    /// A spectrum that does not fall is taken to keep this much from one group to the
    /// next.
    constexpr double slowest_decay = 0.8;
    /// Convection has some part even in harmonics that the data seem to explain.
    constexpr double least_generated_share = 0.02;

    double
    sum_between(const std::vector<double> &spectrum,
                const std::size_t first,
                const std::size_t end)
    {
      return std::accumulate(spectrum.begin() + std::min(first, spectrum.size()),
                             spectrum.begin() + std::min(end, spectrum.size()), 0.);
    }
  } // namespace

  MissingEnergy
  missing_energy(const std::vector<double> &spectrum,
                 const std::vector<double> &data,
                 const unsigned int n_kept)
  {
    const std::size_t size = spectrum.size();
    // Harmonics count in pairs where there are enough, because a flow that reverses has
    // weak even ones.
    const std::size_t group = size >= 5 ? 2 : 1;
    const double last = size > 1 ? sum_between(spectrum, size - group, size) : 0;
    if (!(last > 0))
      return {};

    MissingEnergy missing;
    double explained = 0;
    if (const double resolved_data = sum_between(data, 1, size); resolved_data > 0)
      {
        // The last harmonics show the gain best, unless convection has made them.
        const double mean_gain = sum_between(spectrum, 1, size) / resolved_data;
        const double last_data = sum_between(data, size - group, size);
        const double gain =
          last < 4 * mean_gain * last_data ? last / last_data : 4 * mean_gain;
        missing.driven = gain * sum_between(data, n_kept, data.size());
        explained = mean_gain * last_data;
      }

    // The rest goes on as a geometric series, and aliasing adds as much again.
    const double before = sum_between(spectrum, size - 2 * group, size - group);
    const double decay = last < slowest_decay * before ? last / before : slowest_decay;
    missing.generated = 2 * std::max(last - explained, least_generated_share * last) *
                        std::pow(decay, 1 + 1. * (n_kept - size) / group) / (1 - decay);
    return missing;
  }
} // namespace hb_ns
