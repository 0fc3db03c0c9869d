#include "skeleton.h"

#include "mesh/geometry.h"

#include <algorithm>

namespace hb_ns
{
  Skeleton::Chain
  Skeleton::tips() const
  {
    Chain found;
    for (unsigned int node = 0; node < nodes.size(); ++node)
      if (nodes[node].links.size() == 1)
        found.push_back(node);
    return found;
  }

  Skeleton::Chain
  Skeleton::branch(const unsigned int node, const unsigned int link) const
  {
    Chain chain{node, nodes[node].links[link]};
    while (nodes[chain.back()].links.size() == 2 && chain.back() != node)
      {
        const Chain &links = nodes[chain.back()].links;
        chain.push_back(links[0] == chain[chain.size() - 2] ? links[1] : links[0]);
      }
    return chain;
  }

  Skeleton::Chain
  Skeleton::free_part(const unsigned int tip) const
  {
    Chain chain = branch(tip);
    const Node &fork = nodes[chain.back()];
    if (fork.links.size() == 1)
      return chain;
    Chain parent{chain[chain.size() - 2], chain.back()};
    for (std::size_t next = 1; next < parent.size(); ++next)
      for (const unsigned int other : nodes[parent[next]].links)
        if (norm(nodes[other].centre - fork.centre) < 3 * fork.radius &&
            std::find(parent.begin(), parent.end(), other) == parent.end())
          parent.push_back(other);

    // The branch's own ball at the fork is as wide as the parent's.
    const auto is_in_parent = [&](const unsigned int node) {
      return std::any_of(parent.begin() + 1, parent.end(), [&](const unsigned int other) {
        return norm(nodes[node].centre - nodes[other].centre) < nodes[other].radius;
      });
    };
    chain.erase(std::find_if(chain.begin(), chain.end(), is_in_parent), chain.end());
    return chain;
  }

  double
  Skeleton::slenderness(const Chain &free_part) const
  {
    if (free_part.empty())
      return 0;
    double length = nodes[free_part[0]].radius, widest = length;
    for (std::size_t i = 1; i < free_part.size(); ++i)
      {
        length += norm(nodes[free_part[i]].centre - nodes[free_part[i - 1]].centre);
        widest = std::max(widest, nodes[free_part[i]].radius);
      }
    return length / widest;
  }

  void
  Skeleton::prune(const std::function<double(const Chain &)> &least)
  {
    const auto merit = [&](const unsigned int tip) {
      const Chain part = free_part(tip);
      return part.empty() ? 0 : slenderness(part) / least(part);
    };
    for (bool has_pruned = true; has_pruned;)
      {
        has_pruned = false;
        const Chain all = tips();
        std::vector<std::pair<double, unsigned int>> order;
        for (const unsigned int tip : all)
          if (!nodes[tip].cap)
            order.emplace_back(merit(tip), tip);
        std::sort(order.begin(), order.end());
        std::size_t n_tips = all.size();
        // A branch grows when the one beside it goes, and then waits for the next round.
        for (const auto &[former_merit, tip] : order)
          if (const double own = merit(tip); n_tips > 2 && own < 1 && own <= former_merit)
            {
              const Chain chain = branch(tip);
              for (std::size_t i = 1; i < chain.size(); ++i)
                unlink(chain[i - 1], chain[i]);
              --n_tips;
              has_pruned = true;
            }
      }
  }

  Point
  Skeleton::direction(const Chain &chain, const std::size_t i) const
  {
    constexpr std::size_t reach = 2;
    return unit(nodes[chain[std::min(i + reach, chain.size() - 1)]].centre -
                nodes[chain[i - std::min(i, reach)]].centre);
  }

  void
  Skeleton::link(const unsigned int a, const unsigned int b)
  {
    nodes[a].links.push_back(b);
    nodes[b].links.push_back(a);
  }

  void
  Skeleton::unlink(const unsigned int a, const unsigned int b)
  {
    for (const auto &[node, other] : {std::pair(a, b), {b, a}})
      {
        Chain &links = nodes[node].links;
        links.erase(std::find(links.begin(), links.end(), other));
      }
  }
} // namespace hb_ns
