#include <hb_ns/spectral/truncation_estimate.h>

#include <algorithm>
#include <cmath>

namespace hb_ns
{
  double
  estimate_truncation_error(const std::vector<double> &energy_shares,
                            const double data_truncation_error)
  {
    const std::size_t size = energy_shares.size();
    if (size == 1)
      return data_truncation_error;

    // The spectrum is continued as a geometric series. Harmonics count in pairs where
    // there are enough, because a flow that reverses has weak even ones.
    const std::size_t group = size >= 5 ? 2 : 1;
    const auto energy = [&](const std::size_t end) {
      return energy_shares[end - 1] + (group == 2 ? energy_shares[end - 2] : 0);
    };
    const double last = energy(size);
    const double before = energy(size - group);
    constexpr double slowest_decay = 0.6;
    const double decay = last < slowest_decay * before ? last / before : slowest_decay;
    return std::max(std::sqrt(last * decay / (1 - decay)), data_truncation_error);
  }
} // namespace hb_ns
