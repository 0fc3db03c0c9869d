#include "mask.h"

#include "base/limits.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  Mask::Mask(const Image &image, const Lumen &lumen)
  {
    const std::array<int, 3> sizes{int(image.grid.sizes[0]), int(image.grid.sizes[1]),
                                   int(image.grid.sizes[2])};
    const auto holds = [&](const int i, const int j, const int k) {
      return lumen.holds(image.values[i + sizes[0] * (j + sizes[1] * k)]);
    };
    std::array<int, 3> last{-1, -1, -1}, at{};
    first = sizes;
    std::size_t n_inside = 0;
    for (at[2] = 0; at[2] < sizes[2]; ++at[2])
      for (at[1] = 0; at[1] < sizes[1]; ++at[1])
        for (at[0] = 0; at[0] < sizes[0]; ++at[0])
          if (holds(at[0], at[1], at[2]))
            {
              ++n_inside;
              for (unsigned int d = 0; d < 3; ++d)
                {
                  first[d] = std::min(first[d], at[d]);
                  last[d] = std::max(last[d], at[d]);
                }
            }
    if (n_inside == 0)
      throw InputError(image.source + " has no voxel inside. Segment it again.");

    constexpr int margin = 2;
    double n_voxels = 1;
    for (unsigned int d = 0; d < 3; ++d)
      {
        first[d] -= margin;
        last[d] += margin;
        strides[d] = static_cast<int>(std::min(n_voxels, 2e9));
        n_voxels *= last[d] - first[d] + 1;
      }
    if (n_inside > limits::max_lumen_voxels || n_voxels > 2 * limits::max_voxels)
      throw InputError(fmt::format(
        "{} has {} voxels in {}, which is too large for a vessel. Choose the vessel "
        "with Mesh/Labels, or resample it with larger voxels.",
        image.source, n_inside, lumen.kind));
    states.reserve(static_cast<std::size_t>(n_voxels));
    for (int k = first[2]; k <= last[2]; ++k)
      for (int j = first[1]; j <= last[1]; ++j)
        for (int i = first[0]; i <= last[0]; ++i)
          if (std::min({i, j, k}) < 0 || i >= sizes[0] || j >= sizes[1] || k >= sizes[2])
            states.push_back(beyond);
          else
            states.push_back(holds(i, j, k) ? inside : outside);
  }

  Point
  Mask::indices_of(const Voxel voxel) const
  {
    const int i = voxel % strides[1], j = voxel % strides[2] / strides[1],
              k = voxel / strides[2];
    return {{double(first[0] + i), double(first[1] + j), double(first[2] + k)}};
  }

  std::vector<Mask::Voxel>
  Mask::inner_voxels() const
  {
    std::vector<Voxel> voxels;
    for (std::size_t v = 0; v < states.size(); ++v)
      if (states[v] == inside)
        voxels.push_back(v);
    return voxels;
  }
} // namespace hb_ns
