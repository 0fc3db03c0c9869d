#include "ends.h"

#include "mesh/geometry.h"
#include "skeleton.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    using Chain = Skeleton::Chain;

    double
    widest_of(const Skeleton &skeleton, const Chain &chain)
    {
      double widest = 0;
      for (const unsigned int node : chain)
        widest = std::max(widest, skeleton.nodes[node].radius);
      return widest;
    }

    /// The least radius between a blind branch's widest place and its fork.
    double
    neck_of(const Skeleton &skeleton, const Chain &free_part)
    {
      const double widest = widest_of(skeleton, free_part);
      double neck = widest;
      bool is_past_widest = false;
      for (const unsigned int node : skeleton.branch(free_part[0]))
        {
          const double radius = skeleton.nodes[node].radius;
          is_past_widest = is_past_widest || radius == widest;
          if (is_past_widest)
            neck = std::min(neck, radius);
        }
      return neck;
    }

    /// Whether it keeps its width over two radii, which few sacs do.
    bool
    is_tube(const Skeleton &skeleton, const Chain &free_part)
    {
      const double widest = widest_of(skeleton, free_part);
      double length = 0;
      for (std::size_t i = 1; i < free_part.size(); ++i)
        if (const Skeleton::Node &node = skeleton.nodes[free_part[i]];
            node.radius > 0.85 * widest)
          length += norm(node.centre - skeleton.nodes[free_part[i - 1]].centre);
      return length > 2 * widest;
    }

    /// Leaves the tips that end a vessel. Returns the others that came near to it.
    std::vector<Point>
    prune_sacs(Skeleton &skeleton, const bool is_prepared)
    {
      // Aneurysms are seldom deeper than twice their width, and mostly have a neck.
      constexpr double of_any_sac = 5, of_sac_without_neck = 3, of_trunk = 2;
      std::vector<double> widths{0, 0};
      std::vector<std::pair<unsigned int, double>> blind;
      for (const unsigned int tip : skeleton.tips())
        {
          const Chain part = skeleton.free_part(tip);
          const double slenderness = skeleton.slenderness(part);
          if (!skeleton.nodes[tip].cap)
            blind.emplace_back(tip, slenderness);
          if (skeleton.nodes[tip].cap || slenderness >= of_trunk)
            widths.push_back(widest_of(skeleton, part));
        }
      std::sort(widths.begin(), widths.end(), std::greater<>());
      skeleton.prune([&](const Chain &part) {
        const double width = widest_of(skeleton, part), neck = neck_of(skeleton, part);
        // Something has to feed the tree. A trunk may bulge at its valve.
        if (!is_prepared && neck > 3 * widths[1])
          return of_trunk;
        if (is_prepared || (width > 1.3 * neck && !is_tube(skeleton, part)))
          return of_any_sac;
        return width >= widths[0] ? of_trunk : of_sac_without_neck;
      });
      std::vector<Point> doubtful;
      for (const auto &[tip, slenderness] : blind)
        if (skeleton.nodes[tip].links.empty() && slenderness > 2.5)
          doubtful.push_back(skeleton.nodes[tip].centre);
      return doubtful;
    }

    /// Chooses cuts of which none lies in what another takes away.
    class CutChooser
    {
    public:
      CutChooser(const Skeleton &skeleton, const Slicer &slicer)
        : skeleton(skeleton)
        , slicer(slicer)
        , is_gone(slicer.surface.triangles.size())
      {
      }

      /// The first along the chain where the wall runs straight on, or else the best
      /// soon after the first that will do. `may_remove_caps` holds for thin branches.
      std::optional<CrossSection>
      choose(const Chain &chain, const bool may_remove_caps)
      {
        constexpr double straight_lean = 0.12, most_lean = 0.42, radii_searched = 1.5;
        std::vector<CrossSection> found;
        for (std::size_t i = 0; i < chain.size(); ++i)
          {
            const Skeleton::Node &node = skeleton.nodes[chain[i]];
            if (!found.empty() && (found.back().lean < straight_lean ||
                                   norm(node.centre - found[0].centre) >
                                     radii_searched * found[0].radius()))
              break;
            if (node.cap || (!may_remove_caps && is_on_nose(chain, i)))
              continue;
            if (const auto section =
                  slicer.square_through(node.centre, skeleton.direction(chain, i));
                section && section->lean < most_lean && is_plain(*section, node))
              found.push_back(*section);
          }
        std::stable_sort(found.begin(), found.end(),
                         [](const auto &a, const auto &b) { return a.lean < b.lean; });
        for (const CrossSection &section : found)
          if (take(section, may_remove_caps))
            return section;
        return std::nullopt;
      }

    private:
      /// Whether a much wider ball follows within two of its radii.
      bool
      is_on_nose(const Chain &chain, const std::size_t i) const
      {
        const Skeleton::Node &own = skeleton.nodes[chain[i]];
        return std::any_of(chain.begin() + i, chain.end(), [&](const unsigned int node) {
          const Skeleton::Node &other = skeleton.nodes[node];
          return own.radius < 0.7 * other.radius &&
                 norm(other.centre - own.centre) < 2 * other.radius;
        });
      }

      /// Of one vessel, and clear of other ends.
      bool
      is_plain(const CrossSection &section, const Ball &ball) const
      {
        const Surface &surface = slicer.surface;
        return section.roundness > 0.7 && section.radius() < 1.7 * ball.radius &&
               std::none_of(
                 section.loop.begin(), section.loop.end(), [&](const auto &at) {
                   const Surface::Part &part =
                     surface.parts[surface.part_of[at.triangle]];
                   return part.is_cap || part.is_provisional || is_gone[at.triangle];
                 });
      }

      bool
      take(const CrossSection &section, const bool may_remove_caps)
      {
        const Surface &surface = slicer.surface;
        const std::optional<Piece> removed = slicer.smaller_side(section);
        if (!removed ||
            std::any_of(removed->begin(), removed->end(), [&](const unsigned int t) {
              const Surface::Part &part = surface.parts[surface.part_of[t]];
              return is_gone[t] ||
                     (part.is_cap && !part.is_provisional && !may_remove_caps);
            }))
          return false;
        // Of two ends side by side, none may take the other with it.
        std::set<unsigned int> ends;
        for (const unsigned int triangle : *removed)
          if (surface.is_on_cap(triangle))
            ends.insert(surface.part_of[triangle]);
        if (ends.size() > 1 && !may_remove_caps)
          return false;
        for (const unsigned int triangle : *removed)
          is_gone[triangle] = true;
        return true;
      }

      const Skeleton &skeleton;
      const Slicer &slicer;
      std::vector<bool> is_gone;
    };

    /// From a tip on through the forks, always into the widest branch, for a few radii.
    Chain
    way_past_forks(const Skeleton &skeleton, const unsigned int tip)
    {
      constexpr std::size_t n_nodes = 16;
      Chain way = skeleton.branch(tip);
      while (way.size() < n_nodes && skeleton.nodes[way.back()].links.size() > 2)
        {
          Chain widest;
          for (unsigned int link = 0; link < skeleton.nodes[way.back()].links.size();
               ++link)
            if (const Chain other = skeleton.branch(way.back(), link);
                other[1] != way[way.size() - 2] &&
                (widest.empty() || skeleton.nodes[other.back()].radius >
                                     skeleton.nodes[widest.back()].radius))
              widest = other;
          way.insert(way.end(), widest.begin() + 1, widest.end());
        }
      way.resize(std::min(way.size(), n_nodes));
      return way;
    }

    /// Cuts each branch that is thin from some place on, as near to that place as it can.
    /// The tips beyond are taken out of `tips`.
    std::vector<CrossSection>
    cut_thin_branches(const Skeleton &skeleton,
                      const double smallest_radius,
                      CutChooser &chooser,
                      std::set<unsigned int> &tips)
    {
      // What is thin comes off from the tips inwards, so loops stay.
      const std::vector<Skeleton::Node> &nodes = skeleton.nodes;
      std::vector<Chain> beyond(nodes.size());
      std::vector<bool> is_thin(nodes.size());
      for (Chain front = skeleton.tips(); !front.empty();)
        {
          const unsigned int node = front.back();
          front.pop_back();
          if (nodes[node].radius >= smallest_radius)
            continue;
          is_thin[node] = true;
          for (const unsigned int other : nodes[node].links)
            if (!is_thin[other])
              {
                beyond[other].push_back(node);
                if (beyond[other].size() + 1 == nodes[other].links.size())
                  front.push_back(other);
              }
        }

      Chain starts;
      for (unsigned int node = 0; node < nodes.size(); ++node)
        if (!is_thin[node])
          starts.insert(starts.end(), beyond[node].begin(), beyond[node].end());
      std::vector<CrossSection> cuts;
      for (std::size_t next = 0; next < starts.size(); ++next)
        {
          Chain chain{starts[next]};
          while (beyond[chain.back()].size() == 1)
            chain.push_back(beyond[chain.back()][0]);
          Chain rest = beyond[chain.back()];
          // The last two radii are the rounding of a tip that is wide enough.
          constexpr std::size_t nodes_of_tip = 6;
          const auto cut = rest.empty() && chain.size() <= nodes_of_tip
                             ? std::nullopt
                             : chooser.choose(chain, true);
          if (!cut)
            {
              starts.insert(starts.end(), rest.begin(), rest.end());
              continue;
            }
          cuts.push_back(*cut);
          tips.erase(chain.back());
          for (std::size_t i = 0; i < rest.size(); ++i)
            {
              tips.erase(rest[i]);
              const Chain &further = beyond[rest[i]];
              rest.insert(rest.end(), further.begin(), further.end());
            }
        }
      return cuts;
    }
  } // namespace

  Ends::Ends(const Surface &surface, const double smallest_radius, const bool is_prepared)
  {
    const Slicer slicer(surface);
    Skeleton skeleton(surface, slicer.tree);
    doubtful = prune_sacs(skeleton, is_prepared);
    const Chain all_tips = skeleton.tips();
    std::set<unsigned int> tips(all_tips.begin(), all_tips.end());
    CutChooser chooser(skeleton, slicer);
    of_thin_branches = cut_thin_branches(skeleton, smallest_radius, chooser, tips);
    Chain uncut;
    for (const unsigned int tip : tips)
      {
        const Skeleton::Node &node = skeleton.nodes[tip];
        if (node.cap && !surface.parts[skeleton.caps[*node.cap].part].is_provisional)
          continue;
        Chain chain = skeleton.free_part(tip);
        // A vessel without forks has two ends, or is no vessel.
        const bool is_alone =
          !chain.empty() && skeleton.nodes[chain.back()].links.size() == 1;
        if (is_alone && chain.size() > 1)
          {
            if (!node.cap && skeleton.slenderness(chain) < 2)
              continue;
            chain.resize(chain.size() / 2);
          }
        if (const auto cut = chooser.choose(chain, false))
          at_tips.push_back(*cut);
        else if (!node.cap)
          doubtful.push_back(node.centre);
        else
          uncut.push_back(tip);
      }
    // A scrap of another vessel may hang on an end.
    for (const unsigned int tip : uncut)
      if (const auto cut = chooser.choose(way_past_forks(skeleton, tip), false))
        at_tips.push_back(*cut);
  }

  std::vector<std::optional<CrossSection>>
  sections_at(const Surface &surface, const std::vector<Point> &points)
  {
    const Slicer slicer(surface);
    const Skeleton skeleton(surface, slicer.tree);
    const std::vector<Skeleton::Node> &nodes = skeleton.nodes;
    std::vector<std::optional<CrossSection>> sections(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      {
        // In radii. A point that was picked on the wall is 1 away, or a little more.
        double least_distance = 2;
        std::optional<unsigned int> nearest;
        for (unsigned int node = 0; node < nodes.size(); ++node)
          if (const double distance =
                norm(points[p] - nodes[node].centre) / nodes[node].radius;
              nodes[node].links.size() == 2 && distance < least_distance)
            {
              least_distance = distance;
              nearest = node;
            }
        if (!nearest)
          continue;
        Chain chain = skeleton.branch(*nearest, 0);
        std::reverse(chain.begin(), chain.end());
        const std::size_t place = chain.size() - 1;
        const Chain ahead = skeleton.branch(*nearest, 1);
        chain.insert(chain.end(), ahead.begin() + 1, ahead.end());

        const Point &middle = nodes[*nearest].centre;
        if (const auto square =
              slicer.square_through(middle, skeleton.direction(chain, place)))
          {
            const Point &normal = square->normal;
            const double offset =
              dot(points[p] - middle, normal) + 1e-4 * square->radius();
            sections[p] = slicer.through(middle + offset * normal, normal);
          }
      }
    return sections;
  }
} // namespace hb_ns
