#include "mesh/geometry.h"
#include "size_pattern.h"

#include <algorithm>
#include <numeric>

namespace hb_ns
{
  namespace
  {
    // These numbers come from a search on a stenosis and an aneurysm; see
    // doc/surfaces.md.

    /// The powers with which the sizes follow the largest bending, and the others' ratio
    /// to it.
    constexpr double size_exponent = 0.8, stretch_exponent = 0.6;
    /// In units of Poiseuille's flow. A corner would ask for ever smaller cells.
    constexpr double most_fineness = 20;
    constexpr double most_flow_stretch = 6;
    /// The wall's triangles limit the accuracy of its shear more than the core's cells
    /// do.
    constexpr double wall_emphasis = 1.3;
    /// The least that the wall gets of what its shape asks for, and the core of what the
    /// wall gets.
    constexpr double shape_share = 0.4, wall_share = 0.7;
    /// Of the mean speed. Slower corners get no more cells for it.
    constexpr double least_speed = 0.15;

    /// Where a mesh of the usual cells per radius misses steeper bumps, the wall gets up
    /// to so many times the triangles.
    constexpr double usual_fineness = 3, allowed_slope = 0.02, most_for_bumps = 6;
    /// That which makes the mean error least, if it falls with about the triangles'
    /// width.
    constexpr double bump_exponent = 0.7;

    /// Second derivatives of linear fields, by taking the mean gradient at each vertex
    /// twice.
    class HessianRecovery
    {
    public:
      explicit HessianRecovery(const Mesh &mesh)
        : mesh(mesh)
        , volumes(mesh.vertices.size())
      {
        for (const Tetrahedron &cell : mesh.cells)
          {
            const auto [a, b, c, d] = mesh.corners(cell);
            const std::array<Point, 3> sides{cross(c - a, d - a), cross(d - a, b - a),
                                             cross(b - a, c - a)};
            weighted_gradients.push_back(
              {-(sides[0] + sides[1] + sides[2]), sides[0], sides[1], sides[2]});
            for (const unsigned int vertex : cell)
              volumes[vertex] += dot(sides[0], b - a);
          }
      }

      std::vector<SymmetricMatrix>
      of_component(const std::vector<Point> &field, const unsigned int component) const
      {
        const std::vector<Point> gradients =
          mean_at_vertices<Point>([&](const unsigned int vertex, const Point &gradient) {
            return field[vertex][component] * gradient;
          });
        return mean_at_vertices<SymmetricMatrix>(
          [&](const unsigned int vertex, const Point &gradient) {
            return SymmetricMatrix::outer(gradients[vertex], gradient);
          });
      }

    private:
      /// A cell's value is the sum of `term(vertex, gradient of its shape function)`.
      template <typename Value, typename Term>
      std::vector<Value>
      mean_at_vertices(const Term &term) const
      {
        std::vector<Value> means(volumes.size());
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          {
            Value sum{};
            for (unsigned int i = 0; i < 4; ++i)
              sum += term(mesh.cells[c][i], weighted_gradients[c][i]);
            for (const unsigned int vertex : mesh.cells[c])
              means[vertex] += sum;
          }
        for (std::size_t v = 0; v < means.size(); ++v)
          means[v] = (1 / volumes[v]) * means[v];
        return means;
      }

      const Mesh &mesh;
      /// Both have the factor of six times the cell's volume.
      std::vector<std::array<Point, 4>> weighted_gradients;
      std::vector<double> volumes;
    };

    /// The root of the mean of H^2 over the period, summed over the velocity's
    /// components.
    std::vector<SymmetricMatrix>
    bending_of(const Mesh &mesh, const VelocityModes &modes)
    {
      const HessianRecovery recovery(mesh);
      std::vector<SymmetricMatrix> sums(mesh.vertices.size());
      for (const std::vector<Point> &mode : modes)
        for (unsigned int component = 0; component < 3; ++component)
          {
            const std::vector<SymmetricMatrix> hessians =
              recovery.of_component(mode, component);
            for (std::size_t v = 0; v < sums.size(); ++v)
              sums[v] += hessians[v].squared();
          }
      for (SymmetricMatrix &sum : sums)
        sum = with_eigenvalues(
          sum, [](const double value) { return std::sqrt(std::max(value, 0.)); });
      return sums;
    }

    /// From the bending in units of Poiseuille's. Where that is strong, the cells do not
    /// shrink in full: the error that counts is a mean, and not the largest.
    SymmetricMatrix
    tempered(const SymmetricMatrix &bending)
    {
      PrincipalAxes axes(bending);
      const double largest = axes.values[2];
      if (!(largest > 0))
        return {};
      const double finest = std::min(std::pow(largest, size_exponent), most_fineness);
      for (double &value : axes.values)
        value =
          finest * std::max(std::pow(std::max(value, 0.) / largest, stretch_exponent),
                            std::pow(most_flow_stretch, -2));
      return axes.matrix();
    }

    /// The walls of a mesh, with their vertices numbered from 0.
    struct WallSamples
    {
      WallSamples(const Mesh &mesh,
                  const std::set<std::string> &caps,
                  const LocalRadius &radius)
      {
        std::map<unsigned int, unsigned int> numbers;
        std::vector<Triangle> triangles;
        for (const Face &face : mesh.faces)
          if (caps.count(face.name) == 0 && !face.interior)
            for (const Triangle &triangle : face.triangles)
              {
                Triangle &own = triangles.emplace_back();
                for (unsigned int i = 0; i < 3; ++i)
                  {
                    const auto [entry, is_new] =
                      numbers.emplace(triangle[i], points.size());
                    if (is_new)
                      {

                        points.push_back(mesh.vertices[triangle[i]]);
                        radii.push_back(radius.at(points.back()));
                        normals.emplace_back();
                      }
                    own[i] = entry->second;
                    normals[own[i]] += mesh.area_vector(triangle);
                  }
              }
        std::transform(normals.begin(), normals.end(), normals.begin(), unit);
        graph = graph_of(triangles, points.size());
      }

      /// `depth` is in radii.
      Point
      below(const unsigned int sample, const double depth) const
      {
        return points[sample] - depth * radii[sample] * normals[sample];
      }

      std::vector<Point> points, normals;
      std::vector<double> radii;
      Graph graph;
    };

    /// What a bending is judged against, by wall sample: that of Poiseuille's flow at the
    /// vessel's mean speed, or at the speed nearby where that is lower. So a throat
    /// counts for its large share in the drop, and a sac however slow it is.
    std::vector<double>
    typical_bendings(const WallSamples &wall,
                     const PointTree &vertices,
                     const VelocityModes &modes)
    {
      std::vector<double> speeds(wall.points.size());
      double mean_speed = 0;
      for (unsigned int s = 0; s < speeds.size(); ++s)
        {
          // Poiseuille's speed at these depths has the mean of the whole section.
          for (const double depth : {0.1, 0.25, 0.6})
            {
              const unsigned int vertex = vertices.nearest(wall.below(s, depth), 1)[0];
              double square = 0;
              for (const std::vector<Point> &mode : modes)
                square += dot(mode[vertex], mode[vertex]);
              speeds[s] += std::sqrt(square) / 3;
            }
          mean_speed += speeds[s] / speeds.size();
        }
      average_with_neighbours(wall.graph, 6, speeds);

      for (unsigned int s = 0; s < speeds.size(); ++s)
        speeds[s] = 4 * std::clamp(speeds[s], least_speed * mean_speed, mean_speed) /
                    std::pow(wall.radii[s], 2);
      return speeds;
    }

    /// The strongest mode's velocity near each sample, within the wall's plane.
    std::vector<Point>
    flow_along(const WallSamples &wall,
               const PointTree &vertices,
               const VelocityModes &modes)
    {
      std::vector<Point> flows(wall.points.size());
      for (unsigned int s = 0; s < flows.size(); ++s)
        {
          const unsigned int vertex = vertices.nearest(wall.below(s, 0.1), 1)[0];
          for (const std::vector<Point> &mode : modes)
            if (const Point own =
                  mode[vertex] - dot(mode[vertex], wall.normals[s]) * wall.normals[s];
                norm(own) > norm(flows[s]))
              flows[s] = own;
        }
      return flows;
    }

    /// Smaller triangles where those of these `sizes` would step over bumps, the more so
    /// the more of the wall's shear each of them bears.
    std::vector<SymmetricMatrix>
    resolving_bumps(std::vector<SymmetricMatrix> sizes,
                    const WallSamples &wall,
                    const std::vector<Point> &flows,
                    const WallBumps &bumps)
    {
      std::vector<double> slopes(sizes.size()), forces(sizes.size());
      for (unsigned int s = 0; s < sizes.size(); ++s)
        if (norm(flows[s]) > 0)
          {
            const double length = usual_fineness * std::sqrt(sizes[s].along(flows[s]));
            slopes[s] = bumps.missed_slope(wall.points[s], wall.normals[s],
                                           (1 / length) * flows[s]);
            const double area = 1 / std::sqrt(sizes[s].adjugate().along(wall.normals[s]));
            forces[s] = area * norm(flows[s]) / wall.radii[s];
          }
      average_with_neighbours(wall.graph, 6, slopes);
      average_with_neighbours(wall.graph, 6, forces);
      const double mean_force =
        std::accumulate(forces.begin(), forces.end(), 0.) / forces.size();
      for (unsigned int s = 0; s < sizes.size() && mean_force > 0; ++s)
        {
          const double excess = slopes[s] / allowed_slope * forces[s] / mean_force;
          sizes[s] =
            std::clamp(std::pow(excess, bump_exponent), 1., most_for_bumps) * sizes[s];
        }
      return sizes;
    }
  } // namespace

  SizePattern
  pattern_of_flow(const Mesh &mesh,
                  const std::set<std::string> &caps,
                  const VelocityModes &modes,
                  const SizePattern &of_shape,
                  const WallBumps &bumps,
                  const LocalRadius &radius)
  {

    const WallSamples wall(mesh, caps, radius);
    const PointTree vertices(mesh.vertices);
    const std::vector<double> typical = typical_bendings(wall, vertices, modes);
    // A fluid at rest, or without walls.
    if (typical.empty() || !(typical[0] > 0))
      return of_shape;
    const std::vector<SymmetricMatrix> bendings = bending_of(mesh, modes);

    std::vector<SymmetricMatrix> on_wall(wall.points.size());
    for (unsigned int s = 0; s < on_wall.size(); ++s)
      {
        // The layers carry the wall's triangles down to their full depth.
        for (const double share : {0.25, 0.5, 1.})
          on_wall[s] +=
            (1 / (3 * typical[s])) *
            bendings[vertices.nearest(wall.below(s, share * layer_depth), 1)[0]];
        on_wall[s] = wall_emphasis * std::pow(wall.radii[s], -2) *
                     with_size_across(tempered(within_plane(on_wall[s], wall.normals[s])),
                                      wall.normals[s]);
      }
    average_with_neighbours(wall.graph, 2, on_wall);
    for (unsigned int s = 0; s < on_wall.size(); ++s)
      on_wall[s] = finer_of(on_wall[s], shape_share * of_shape.wall.at(wall.points[s]));

    const PointTree samples(wall.points);
    std::vector<SymmetricMatrix> in_core(mesh.vertices.size());
    std::vector<unsigned int> nearest_samples(in_core.size());
    for (unsigned int v = 0; v < in_core.size(); ++v)
      {
        const unsigned int s = nearest_samples[v] =
          samples.nearest(mesh.vertices[v], 1)[0];
        in_core[v] = std::pow((1 - layer_depth) * wall.radii[s], -2) *
                     tempered((1 / typical[s]) * bendings[v]);
      }
    average_with_neighbours(graph_of(mesh.cells, in_core.size()), 1, in_core);
    // The core's cells must fit the triangles on which the layers end.
    for (unsigned int v = 0; v < in_core.size(); ++v)
      in_core[v] = finer_of(in_core[v], wall_share * on_wall[nearest_samples[v]]);
    return {{wall.points,
             resolving_bumps(on_wall, wall, flow_along(wall, vertices, modes), bumps)},
            {wall.points, on_wall},
            {mesh.vertices, in_core}};
  }
} // namespace hb_ns
