#include "aggregation.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

namespace hb_ns::multigrid
{
  namespace
  {
    constexpr unsigned int unpaired = -1;

    /// Pairs each node with its nearest unpaired neighbour, and moves `centres` to the
    /// pairs.
    std::vector<unsigned int>
    pair_nearest(const Graph &graph, std::vector<Point> &centres)
    {
      std::vector<unsigned int> pairs(graph.n_nodes(), unpaired);
      std::vector<Point> pair_centres;
      for (unsigned int node = 0; node < graph.n_nodes(); ++node)
        if (pairs[node] == unpaired)
          {
            unsigned int partner = node;
            double shortest = std::numeric_limits<double>::max();
            for (const unsigned int other : graph[node])
              if (other != node && other < graph.n_nodes() && pairs[other] == unpaired)
                // The margin settles ties the same way in any units.
                if (const double distance = norm(centres[other] - centres[node]);
                    distance < (1 - 1e-6) * shortest)
                  {
                    shortest = distance;
                    partner = other;
                  }
            pairs[node] = pairs[partner] = pair_centres.size();
            pair_centres.push_back(0.5 * (centres[node] + centres[partner]));
          }
      centres = pair_centres;
      return pairs;
    }
  } // namespace

  Aggregation::Aggregation(const Graph &graph,
                           const Halo &halo,
                           const std::vector<Point> &centres,
                           std::vector<float> shares)
    : groups(halo.n_owned())
    , velocity_shares(std::move(shares))
    , coarse_centres(centres)
  {
    velocity_shares.resize(halo.n_nodes(), 1);
    std::iota(groups.begin(), groups.end(), 0);
    Graph paired_graph;
    for (unsigned int round = 0; round < 3; ++round)
      {
        const Graph &current = round == 0 ? graph : paired_graph;
        std::vector<unsigned int> pairs = pair_nearest(current, coarse_centres);
        for (unsigned int &group : groups)
          group = pairs[group];
        // All ghosts count as one node, which is never paired.
        pairs.resize(halo.n_nodes(), coarse_centres.size());
        paired_graph = contract(current, pairs, coarse_centres.size());
      }

    groups.resize(halo.n_nodes());
    halo.update(groups.data());
    std::vector<Halo::Address> ghosts;
    for (unsigned int node = halo.n_owned(); node < halo.n_nodes(); ++node)
      ghosts.emplace_back(halo.owner(node), groups[node]);
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    for (unsigned int node = halo.n_owned(); node < halo.n_nodes(); ++node)
      groups[node] = coarse_centres.size() +
                     (std::lower_bound(ghosts.begin(), ghosts.end(),
                                       Halo::Address(halo.owner(node), groups[node])) -
                      ghosts.begin());
    coarse_halo = Halo(halo.communicator(), coarse_centres.size(), ghosts);
  }

  LevelPattern
  Aggregation::set_up_pattern(const LevelPattern &fine)
  {
    LevelPattern coarse{contract(fine.pattern, groups, coarse_halo.n_owned()), {}};
    targets.clear();
    for (unsigned int row = 0; row < fine.pattern.n_nodes(); ++row)
      for (const unsigned int column : fine.pattern[row])
        targets.push_back(coarse.pattern.position(groups[row], groups[column]));

    std::map<std::pair<unsigned int, unsigned int>, RealNode> normals;
    for (const auto &[normal, node, outlet] : fine.outlet_nodes)
      normals[{outlet, groups[node]}] += velocity_shares[node] * normal;
    for (const auto &[place, normal] : normals)
      coarse.outlet_nodes.push_back({normal, place.second, place.first});
    return coarse;
  }

  std::vector<float>
  wall_profile(const Layout &layout)
  {
    const DistributedMesh &mesh = layout.mesh;
    std::vector<float> lengths, widths(mesh.n_owned());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      for (const unsigned int other : mesh.graph[vertex])
        widths[vertex] +=
          lengths.emplace_back(norm(mesh.vertices[other] - mesh.vertices[vertex])) /
          mesh.graph[vertex].size();

    // Along edges. Each sweep crosses at least one layer.
    constexpr unsigned int n_sweeps = 12;
    std::vector<float> distances(mesh.vertices.size(),
                                 std::numeric_limits<float>::infinity());
    for (std::size_t vertex = 0; vertex < distances.size(); ++vertex)
      if (layout.is_prescribed[vertex] != 0)
        distances[vertex] = 0;
    for (unsigned int sweep = 0; sweep < n_sweeps; ++sweep)
      {
        for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
          for (unsigned int i = mesh.graph.starts[vertex];
               i < mesh.graph.starts[vertex + 1]; ++i)
            distances[vertex] = std::min(
              distances[vertex], distances[mesh.graph.neighbours[i]] + lengths[i]);
        mesh.halo.update(distances.data());
      }

    // In mean edges, so that cells without layers have their full share.
    constexpr float reach = 0.7F;
    std::vector<float> shares(distances.size());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      {
        const float depth = std::min(distances[vertex] / (reach * widths[vertex]), 1.F);
        shares[vertex] = depth * (2 - depth);
      }
    mesh.halo.update(shares.data());
    return shares;
  }
} // namespace hb_ns::multigrid
