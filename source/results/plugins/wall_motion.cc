#include "wall_motion.h"

#include "faces.h"
#include "mesh/geometry.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  PeriodicField
  wall_displacement(const PeriodicField &flow)
  {
    PeriodicField displacement{
      flow.period, 3, flow.n_harmonics,
      std::vector<Complex>(3 * flow.n_vertices() * flow.n_harmonics)};
    for (std::size_t v = 0; v < flow.n_vertices(); ++v)
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int k = 1; k < flow.n_harmonics; ++k)
          displacement(v, d, k) = flow(v, d, k) / Complex(0, 2 * pi * k / flow.period);
    return displacement;
  }

  namespace
  {
    constexpr double largest_linear_strain = 0.1;

    /// The size of the larger principal strain in the triangle's plane.
    double
    principal_strain(const Patch &wall,
                     const Triangle &triangle,
                     const std::vector<double> &displacements)
    {
      const std::array<Point, 3> gradients = wall.shape_gradients(triangle);
      const Point x = (1 / norm(gradients[0])) * gradients[0];
      const Point y =
        cross((1 / norm(wall.area_vector(triangle))) * wall.area_vector(triangle), x);
      double along_x = 0, along_y = 0, shear = 0;
      for (unsigned int a = 0; a < 3; ++a)
        {
          const double *const values = &displacements[std::size_t{3} * triangle[a]];
          const Point d{{values[0], values[1], values[2]}};
          along_x += dot(d, x) * dot(gradients[a], x);
          along_y += dot(d, y) * dot(gradients[a], y);
          shear += dot(d, x) * dot(gradients[a], y) + dot(d, y) * dot(gradients[a], x);
        }
      return (std::abs(along_x + along_y) +
              std::sqrt(std::pow(along_x - along_y, 2) + shear * shear)) /
             2;
    }

    /// When the pulse arrives: where the tangent at its steepest rise meets the level of
    /// the trough before it.
    std::optional<double>
    foot_time(const Waveform &pressure, const double period)
    {
      const std::vector<double> samples = fine_samples(pressure, period);
      const long size = samples.size();
      const auto at = [&](const long i) {
        return samples[(i % size + size) % size];
      };
      // Over a hundredth of the period, which hides the steps of a march.
      const long reach = size / 200;
      const auto slope = [&](const long i) {
        return (at(i + reach) - at(i - reach)) / (2. * reach);
      };
      long steepest = 0;
      for (long i = 1; i < size; ++i)
        if (slope(i) > slope(steepest))
          steepest = i;
      if (!(size * slope(steepest) > 1e-6 * pressure.magnitude()))
        return std::nullopt;
      long trough = steepest;
      while (slope(trough) > 0 && trough > steepest - size)
        --trough;
      return (steepest - (at(steepest) - at(trough)) / slope(steepest)) * period / size;
    }

    class WallMotion : public Result
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit WallMotion(const ResultInput &input)
        : input(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        if (input.elastic_faces.empty())
          return;
        const Patch wall = joined_walls(input);
        const PeriodicField displacement =
          wall_displacement(output.fields().flow_at(wall.vertices));

        // The largest over the period, by the mesh's vertices.
        std::vector<double> distances(input.mesh.vertices.size()),
          strains(distances.size());
        constexpr unsigned int n_instants = 48;
        for (unsigned int n = 0; n < n_instants; ++n)
          {
            const std::vector<double> values =
              displacement.at_time(displacement.period * n / n_instants);
            std::vector<double> sums(wall.vertices.size());
            for (const Triangle &triangle : wall.triangles)
              {
                const double share = principal_strain(wall, triangle, values) *
                                     norm(wall.area_vector(triangle)) / 3;
                for (const unsigned int v : triangle)
                  sums[v] += share;
              }
            for (std::size_t v = 0; v < sums.size(); ++v)
              {
                const unsigned int vertex = wall.vertices[v];
                strains[vertex] =
                  std::max(strains[vertex], sums[v] / wall.vertex_areas[v]);
                distances[vertex] =
                  std::max(distances[vertex],
                           norm({{values[3 * v], values[3 * v + 1], values[3 * v + 2]}}));
              }
          }
        output.add_wall_field("PeakDisplacement", distances, "mm");
        output.add_wall_field("PeakStrain", strains, "%");
        add_largest("max_displacement", distances, "mm", output);
        add_largest("max_strain", strains, "%", output);
        judge_strain(strains, output.log());
        add_delays(output);
      }

    private:
      void
      add_largest(const std::string &name,
                  const std::vector<double> &values,
                  const std::string &unit,
                  ResultOutput &output) const
      {
        for (const unsigned int face : input.elastic_faces)
          {
            double largest = 0;
            for (const Triangle &triangle : input.mesh.faces[face].triangles)
              for (const unsigned int vertex : triangle)
                largest = std::max(largest, values[vertex]);
            output.add_scalar({"faces", input.mesh.faces[face].name, name}, largest,
                              unit);
          }
      }

      void
      judge_strain(const std::vector<double> &strains, Log &log) const
      {
        const auto largest = std::max_element(strains.begin(), strains.end());
        log.print(fmt::format("  Largest strain of the wall: {:.3g} %", 100 * *largest));
        if (*largest > largest_linear_strain)
          log.warn(fmt::format(
            "The wall's strain reaches {:.3g} % at {}. Beyond {:g} % the linear model on "
            "a fixed mesh is stretched. Check the modulus and the thickness, or give the "
            "wall a Support stiffness.",
            100 * *largest, format_point(input.mesh.vertices[largest - strains.begin()]),
            100 * largest_linear_strain));
      }

      void
      add_delays(ResultOutput &output) const
      {
        const double period = output.fields().outline().flow.period;
        const std::optional<unsigned int> inlet = output.fields().reference_face();
        const std::optional<double> start =
          inlet ? foot_time(output.pressure(*inlet), period) : std::nullopt;
        for (const unsigned int face : open_faces(input))
          if (const std::optional<double> end = foot_time(output.pressure(face), period);
              start && end && face != inlet)
            output.add_scalar({"faces", input.mesh.faces[face].name, "pulse_delay"},
                              std::remainder(*end - *start, period), "ms");
      }

      const ResultInput &input;
    };

    const bool registered_motion =
      ResultPlugins::add<WallMotion>("wall motion",
                                     "The largest displacement and strain of elastic "
                                     "walls, and the pulse's delay to each outlet.");
  } // namespace
} // namespace hb_ns
