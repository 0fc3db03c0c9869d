#include "thinned_surface.h"

#include "results/files/encoding.h"

#include <nlohmann/json.hpp>

#include <map>

namespace hb_ns
{
  ThinnedSurface::ThinnedSurface(const Patch &whole,
                                 const std::size_t n_fields,
                                 const double share)
  {
    const auto merge = [&](const double box_size) {
      kept.clear();
      triangles.clear();
      std::map<std::array<double, 3>, unsigned int> boxes;
      std::vector<unsigned int> merged(whole.points.size());
      for (unsigned int v = 0; v < merged.size(); ++v)
        {
          std::array<double, 3> box = (whole.points[v] - whole.points[0]).entries;
          for (double &coordinate : box)
            coordinate = box_size > 0 ? std::floor(coordinate / box_size) : v;
          merged[v] = boxes.emplace(box, kept.size()).first->second;
          if (merged[v] == kept.size())
            kept.push_back(v);
        }
      for (const auto &[a, b, c] : whole.triangles)
        if (merged[a] != merged[b] && merged[b] != merged[c] && merged[c] != merged[a])
          triangles.push_back({merged[a], merged[b], merged[c]});
    };

    // With the scripts, and as base64, 9 MB keep a page under 15.
    const double most_bytes = 9e6 * share + 2000;
    merge(0);
    double box_size = std::sqrt(whole.area / whole.points.size());
    while (kept.size() * sizeof(float) * (3 + n_fields) + bytes_of(triangles).size() >
             most_bytes &&
           box_size > 0)
      {
        merge(box_size);
        box_size *= 1.25;
      }
  }

  nlohmann::ordered_json
  ThinnedSurface::as_json(const Patch &whole, const Point &origin) const
  {
    std::vector<float> coordinates;
    for (const unsigned int v : kept)
      for (const double coordinate : (whole.points[v] - origin).entries)
        coordinates.push_back(coordinate);
    return {{"points", base64(bytes_of(coordinates))},
            {"triangles", base64(bytes_of(triangles))}};
  }
} // namespace hb_ns
