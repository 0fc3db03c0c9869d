// As in vmtk, a line is the path through the Voronoi diagram that is shortest when it is
// measured in radii. Tips are found as in TEASAR: the ball that is furthest from the root
// and not yet near a line starts the next one.

#include "shortest_paths.h"
#include "skeleton.h"

#include <map>

namespace hb_ns
{
  namespace
  {
    using Chain = Skeleton::Chain;

    /// In radii.
    constexpr double node_spacing = 0.3;

    /// By Euler's formula, for one closed piece.
    long
    n_handles_of(const Surface &surface)
    {
      std::vector<bool> is_used(surface.points.size());
      for (const Triangle &triangle : surface.triangles)
        for (const unsigned int vertex : triangle)
          is_used[vertex] = true;
      const long n_vertices = std::count(is_used.begin(), is_used.end(), true);
      return 1 - (n_vertices - static_cast<long>(surface.triangles.size()) / 2) / 2;
    }

    class Tracer
    {
    public:
      Tracer(const MedialBalls &medial, Skeleton &skeleton)
        : medial(medial)
        , balls(medial.balls)
        , skeleton(skeleton)
        , claims(balls.size())
      {
      }

      void
      trace_tree(const std::optional<unsigned int> root_cap)
      {
        const auto largest =
          std::max_element(balls.begin(), balls.end(), [](const Ball &a, const Ball &b) {
            return a.radius < b.radius;
          });
        const unsigned int root =
          root_cap ? medial.caps[*root_cap].ball
                   : far_to_near(paths_to({unsigned(largest - balls.begin())}))[0];
        const ShortestPaths paths = paths_to({root});
        claim_around(root, add_node(balls[root], root));
        if (root_cap)
          skeleton.link(add_cap(*root_cap), 0);
        for (unsigned int cap = 0; cap < medial.caps.size(); ++cap)
          if (cap != root_cap)
            add_line(add_cap(cap), paths.path_from(medial.caps[cap].ball));
        for (const unsigned int ball : far_to_near(paths))
          if (!claims[ball].is_covered)
            {
              const unsigned int tip = add_node(balls[ball], ball);
              add_line(tip, paths.path_from(ball));
              claim_around(ball, tip);
            }
      }

      /// Where balls that are next to each other belong to lines that are not.
      void
      close_loops(long n_loops)
      {
        std::map<unsigned int, unsigned int> node_of;
        Chain sources;
        for (const auto &[node, ball] : ball_of)
          if (!skeleton.nodes[node].links.empty() && node_of.emplace(ball, node).second)
            sources.push_back(ball);
        const ShortestPaths paths = paths_to(sources);
        Chain owners(balls.size());
        for (const unsigned int ball : paths.order)
          owners[ball] =
            paths.next[ball] == ball ? node_of[ball] : owners[paths.next[ball]];

        std::vector<std::tuple<double, unsigned int, unsigned int>> borders;
        for (unsigned int a = 0; a < balls.size(); ++a)
          for (const unsigned int b : medial.graph[a])
            if (owners[a] < owners[b])
              borders.emplace_back(paths.costs[a] + cost(a, b) + paths.costs[b], a, b);
        std::sort(borders.begin(), borders.end());
        std::set<std::pair<unsigned int, unsigned int>> tried;
        for (const auto &[length, a, b] : borders)
          if (n_loops > 0 && tried.emplace(owners[a], owners[b]).second &&
              !are_joined_nearby(owners[a], owners[b]))
            {
              Chain path = paths.path_from(a);
              std::reverse(path.begin(), path.end());
              for (const unsigned int ball : paths.path_from(b))
                path.push_back(ball);
              unsigned int last = owners[a];
              for (const unsigned int ball : path)
                last = extend(last, ball);
              join(last, owners[b]);
              --n_loops;
            }
      }

    private:
      /// The node that is nearest to a ball, in that node's radii.
      struct Claim
      {
        unsigned int node = 0;
        double distance = std::numeric_limits<double>::infinity();
        bool is_covered = false;
      };

      double
      cost(const unsigned int a, const unsigned int b) const
      {
        return 2 * norm(balls[a].centre - balls[b].centre) /
               (balls[a].radius + balls[b].radius);
      }

      ShortestPaths
      paths_to(const Chain &sources) const
      {
        return {balls.size(), sources,
                [&](const unsigned int ball) { return medial.graph[ball]; },
                [&](const unsigned int a, const unsigned int b) {
                  return cost(a, b);
                }};
      }

      /// A ball counts as further than its far side, so that a line ends in the middle
      /// of a round tip and not in a dent of its wall.
      Chain
      far_to_near(const ShortestPaths &paths) const
      {
        // Paths zigzag, so each ball's length is taken straight from a waypoint.
        std::vector<double> lengths(balls.size());
        Chain waypoints(balls.size(), paths.order[0]);
        for (const unsigned int ball : paths.order)
          {
            const unsigned int waypoint = waypoints[paths.next[ball]];
            const double step = norm(balls[ball].centre - balls[waypoint].centre);
            lengths[ball] = lengths[waypoint] + step;
            waypoints[ball] = step > balls[waypoint].radius ? ball : waypoint;
          }
        for (std::size_t ball = 0; ball < balls.size(); ++ball)
          lengths[ball] += 1.6 * balls[ball].radius;
        Chain order = paths.order;
        std::stable_sort(order.begin(), order.end(), [&](const auto a, const auto b) {
          return lengths[a] > lengths[b];
        });
        return order;
      }

      unsigned int
      add_node(const Ball &ball, const std::optional<unsigned int> number = {})
      {
        if (number)
          ball_of[skeleton.nodes.size()] = *number;
        skeleton.nodes.push_back({ball});
        return skeleton.nodes.size() - 1;
      }

      unsigned int
      add_cap(const unsigned int cap)
      {
        const MedialBalls::Cap &own = medial.caps[cap];
        const unsigned int node = add_node({own.centre, balls[own.ball].radius});
        skeleton.nodes[node].cap = cap;
        return node;
      }

      /// With nodes between them if they are far apart.
      void
      join(unsigned int node, const unsigned int other)
      {
        const Ball start = skeleton.nodes[node], end = skeleton.nodes[other];
        const double n_steps =
          std::round(norm(end.centre - start.centre) /
                     (node_spacing * (start.radius + end.radius) / 2));
        for (unsigned int step = 1; step < n_steps; ++step)
          {
            const double share = step / n_steps;
            const unsigned int between =
              add_node({start.centre + share * (end.centre - start.centre),
                        start.radius + share * (end.radius - start.radius)});
            skeleton.link(node, between);
            node = between;
          }
        skeleton.link(node, other);
      }

      /// Returns the line's last node, which is a new one if the ball is far enough.
      unsigned int
      extend(const unsigned int last, const unsigned int ball)
      {
        if (norm(balls[ball].centre - skeleton.nodes[last].centre) <
            node_spacing * balls[ball].radius)
          return last;
        const unsigned int node = add_node(balls[ball], ball);
        join(last, node);
        return node;
      }

      /// From a new node along a path, until that meets a line.
      void
      add_line(const unsigned int start, const Chain &path)
      {
        unsigned int last = start;
        for (const unsigned int ball : path)
          {
            if (claims[ball].distance < node_spacing)
              {
                join(last, claims[ball].node);
                break;
              }
            last = extend(last, ball);
          }
        for (auto own = ball_of.upper_bound(start); own != ball_of.end(); ++own)
          claim_around(own->second, own->first);
      }

      void
      claim_around(const unsigned int seed, const unsigned int node)
      {
        const Ball &own = skeleton.nodes[node];
        const auto claim = [&](const unsigned int ball) {
          const double distance = norm(balls[ball].centre - own.centre);
          if (distance > 1.3 * own.radius + balls[ball].radius || visits[ball] == node)
            return false;
          visits[ball] = node;
          if (distance / own.radius < claims[ball].distance)
            claims[ball] = {node, distance / own.radius, true};
          return true;
        };
        claim(seed);
        for (Chain front{seed}; !front.empty();)
          {
            const unsigned int ball = front.back();
            front.pop_back();
            for (const unsigned int other : medial.graph[ball])
              if (claim(other))
                front.push_back(other);
          }
      }

      bool
      are_joined_nearby(const unsigned int a, const unsigned int b) const
      {
        const std::vector<Skeleton::Node> &nodes = skeleton.nodes;
        const Point middle = 0.5 * (nodes[a].centre + nodes[b].centre);
        const double half_way = norm(nodes[a].centre - middle);
        std::set<unsigned int> reached{a};
        for (Chain front{a}; !front.empty() && reached.count(b) == 0;)
          {
            const unsigned int node = front.back();
            front.pop_back();
            for (const unsigned int other : nodes[node].links)
              if (norm(nodes[other].centre - middle) <
                    half_way + 2 * nodes[other].radius &&
                  reached.insert(other).second)
                front.push_back(other);
          }
        return reached.count(b) > 0;
      }

      const MedialBalls &medial;
      const std::vector<Ball> &balls;
      Skeleton &skeleton;
      std::vector<Claim> claims;
      /// For each ball, the last node that has looked at it.
      Chain visits = Chain(balls.size(), -1);
      /// Of the nodes that are one of the balls.
      std::map<unsigned int, unsigned int> ball_of;
    };
  } // namespace

  Skeleton::Skeleton(const Surface &surface,
                     const TriangleTree &tree,
                     const std::optional<unsigned int> root)
  {
    const MedialBalls medial(surface, tree);
    if (medial.balls.empty())
      return;
    caps = medial.caps;
    const auto given = std::find_if(caps.begin(), caps.end(),
                                    [&](const auto &cap) { return cap.part == root; });
    std::optional<unsigned int> root_cap;
    if (!caps.empty())
      root_cap = given == caps.end() ? 0 : given - caps.begin();

    Tracer tracer(medial, *this);
    tracer.trace_tree(root_cap);
    const auto of_a_dent = [](const Chain &) {
      return 1.5;
    };
    prune(of_a_dent);
    if (const long n_loops = n_handles_of(surface); n_loops > 0)
      {
        tracer.close_loops(n_loops);
        prune(of_a_dent);
      }
  }
} // namespace hb_ns
