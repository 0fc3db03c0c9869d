#include "guess_inlets.h"

#include "base/text/text.h"
#include "mesh/centreline/centrelines.h"

#include <algorithm>
#include <map>

namespace hb_ns
{
  namespace
  {
    using Stations = std::vector<Centrelines::Station>;

    double
    median_radius(const Stations &stations)
    {
      std::vector<double> radii;
      radii.reserve(stations.size());
      for (const Centrelines::Station &station : stations)
        radii.push_back(station.radius);
      std::sort(radii.begin(), radii.end());
      return radii[radii.size() / 2];
    }

    /// The radius of the vessel at the end of a path. A cap's area would mislead where
    /// the cut is slanted or flared.
    double
    calibre_at_end(const Stations &path)
    {
      // That is about six radii.
      const std::size_t n_last = std::min<std::size_t>(20, (path.size() + 1) / 2);
      // Behind a short stub lies its parent.
      return std::min(median_radius({path.end() - n_last, path.end()}),
                      1.3 * path.back().radius);
    }

    std::string
    widest_end(const Centrelines &lines)
    {
      const Stations &first = lines.paths[0].stations;
      std::pair<double, std::string> widest(
        calibre_at_end({first.rbegin(), first.rend()}), lines.root_cap);
      // The largest cap wins a near tie.
      widest.first *= 1.05;
      for (const Centrelines::Line &path : lines.paths)
        widest = std::max(widest, {calibre_at_end(path.stations), path.cap});
      return widest.second;
    }

    /// Whether the path ends in the trunk of a tree that lies behind a bottleneck.
    bool
    feeds_own_tree(const Centrelines::Line &own, const Centrelines &lines)
    {
      const double calibre = calibre_at_end(own.stations);
      const Centrelines::Station &neck = *std::min_element(
        own.stations.begin(), own.stations.end(),
        [](const auto &a, const auto &b) { return a.radius < b.radius; });
      if (calibre < 1.3 * neck.radius)
        return false;
      unsigned int n_fed = 0;
      for (const Centrelines::Line &path : lines.paths)
        {
          const auto passage = std::find_if(
            path.stations.begin(), path.stations.end(), [&](const auto &station) {
              return norm(station.place - neck.place) < neck.radius;
            });
          if (passage == path.stations.end())
            continue;
          // Behind a coarctation, the widest vessel is no end.
          if (calibre_at_end(path.stations) > calibre ||
              median_radius({passage, path.stations.end()}) > 1.15 * calibre)
            return false;
          n_fed += &path != &own;
        }
      return n_fed > 0;
    }
  } // namespace

  std::set<std::string>
  guess_inlets(const Mesh &mesh, const std::set<std::string> &caps)
  {
    std::set<std::string> inlets;
    for (const std::string &cap : caps)
      if (const std::string name = lower_case(cap);
          contains(name, "inlet") || contains(name, "inflow") || name == "in")
        inlets.insert(cap);
    if (!inlets.empty() || caps.size() < 2)
      return inlets.empty() ? caps : inlets;

    Surface surface(mesh);
    for (Surface::Part &part : surface.parts)
      part.is_cap = caps.count(part.name) > 0;
    Centrelines lines(surface);
    if (lines.paths.empty())
      return {lines.root_cap.empty() ? *caps.begin() : lines.root_cap};
    if (const std::string widest = widest_end(lines); widest != lines.root_cap)
      lines = Centrelines(surface, widest);
    inlets.insert(lines.root_cap);
    const Stations &first = lines.paths[0].stations;
    const double of_root = calibre_at_end({first.rbegin(), first.rend()});
    for (const Centrelines::Line &path : lines.paths)
      if (calibre_at_end(path.stations) > 0.5 * of_root && feeds_own_tree(path, lines))
        inlets.insert(path.cap);
    return inlets;
  }
} // namespace hb_ns
