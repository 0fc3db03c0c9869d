#include "faces.h"

#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// The flux of p - level + rho |u|^2 / 2 out through a surface.
    double
    energy_flux(const Patch &surface,
                const std::vector<double> &values,
                const double level,
                const double density)
    {
      // Corners, midpoints and centre: exact for cubics.
      constexpr std::array<std::pair<Point, double>, 7> rule = {
        {{{{1, 0, 0}}, 3},
         {{{0, 1, 0}}, 3},
         {{{0, 0, 1}}, 3},
         {{{0.5, 0.5, 0}}, 8},
         {{{0, 0.5, 0.5}}, 8},
         {{{0.5, 0, 0.5}}, 8},
         {{{1. / 3, 1. / 3, 1. / 3}}, 27}}};
      double flux = 0;
      for (const Triangle &triangle : surface.triangles)
        {
          const Point normal = surface.area_vector(triangle);
          for (const auto &[shapes, weight] : rule)
            {
              Point velocity{};
              double pressure = -level;
              for (unsigned int i = 0; i < 3; ++i)
                {
                  const double *corner = &values[4 * triangle[i]];
                  velocity += shapes[i] * Point{{corner[0], corner[1], corner[2]}};
                  pressure += shapes[i] * corner[pressure_component];
                }
              flux += weight / 60 * (pressure + density * dot(velocity, velocity) / 2) *
                      dot(velocity, normal);
            }
        }
      return flux;
    }

    class PowerLoss : public Result
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit PowerLoss(const ResultInput &input)
        : input(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        const std::vector<unsigned int> faces = open_faces(input);
        if (faces.empty())
          return;
        std::vector<FaceRole> roles{FaceRole::velocity, FaceRole::outlet};
        if (!input.elastic_faces.empty())
          roles.push_back(FaceRole::wall);
        const Patch openings = joined_faces(input.mesh, input.roles, roles);
        const PeriodicField flow = output.fields().flow_at(openings.vertices);

        // These instants give the mean of a triple product exactly. The pressure's level
        // would only magnify what the solver's tolerance leaves of the net flux.
        const unsigned int n_instants = 3 * flow.n_harmonics;
        double loss = input.elastic_faces.empty() ? 0 : -shear_power(output.fields());
        for (unsigned int i = 0; i < n_instants; ++i)
          {
            const double time = flow.period * i / n_instants;
            const double level = output.pressure(faces[0]).value(time);
            loss -=
              energy_flux(openings, flow.at_time(time), level, input.fluid.density) /
              n_instants;
          }
        output.add_scalar({"power_loss"}, loss, "mW");
        output.log().print(
          fmt::format("  Power loss: {:.4g} mW", loss / input.units.size_of("mW")));
      }

    private:
      /// The mean power of the viscous stress on the moving walls.
      static double
      shear_power(SolvedFields &fields)
      {
        const WallTraction &wall = fields.wall_traction();
        const PeriodicField flow = fields.flow_at(wall.vertices);
        double power = 0;
        for (std::size_t v = 0; v < wall.vertices.size(); ++v)
          for (unsigned int d = 0; d < 3; ++d)
            for (unsigned int k = 1; k < flow.n_harmonics; ++k)
              power += 2 * (std::conj(wall.forces(v, d, k)) * flow(v, d, k)).real();
        return power;
      }

      const ResultInput &input;
    };

    const bool registered_power =
      ResultPlugins::add<PowerLoss>("power loss",
                                    "The mean flux of pressure and kinetic energy into "
                                    "the domain, less that out of it.");
  } // namespace
} // namespace hb_ns
