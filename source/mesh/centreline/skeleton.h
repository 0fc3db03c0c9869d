#pragma once

#include "medial_balls.h"

namespace hb_ns
{
  /// A graph of balls along the middle of a vessel, a third of a radius apart.
  struct Skeleton
  {
    using Chain = std::vector<unsigned int>;

    struct Node : Ball
    {
      Chain links = {};
      /// The place in `caps`, if it is a cap's centre.
      std::optional<unsigned int> cap = {};
    };

    /**
     * It joins all caps, the tips of blind ends and of sacs, and goes round the loops.
     * Its paths lead to the cap of the part `root`, or else to the largest. `tree` holds
     * the triangles of the closed surface.
     */
    Skeleton(const Surface &surface,
             const TriangleTree &tree,
             std::optional<unsigned int> root = {});

    /// The nodes with one link.
    Chain
    tips() const;

    /// From a node over one of its links to the next fork or tip.
    Chain
    branch(unsigned int node, unsigned int link = 0) const;

    /// A tip's branch as far as it sticks out of the vessel that it leaves.
    Chain
    free_part(unsigned int tip) const;

    /// The length of a free part up to the wall, over its largest radius. It is 1 for a
    /// blister, and 2 for a ball on a narrow neck.
    double
    slenderness(const Chain &free_part) const;

    /// Removes the blind branches that are less slender than `least` says for their free
    /// parts, the least slender first. Two tips stay.
    void
    prune(const std::function<double(const Chain &)> &least);

    /// Of unit length, in the order of the chain.
    Point
    direction(const Chain &chain, std::size_t i) const;

    void
    link(unsigned int a, unsigned int b);

    void
    unlink(unsigned int a, unsigned int b);

    /// Those without links have been removed.
    std::vector<Node> nodes;
    std::vector<MedialBalls::Cap> caps;
  };
} // namespace hb_ns
