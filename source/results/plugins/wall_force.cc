#include "faces.h"

#include <hb_ns/results/sampling.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// One component of the viscous force on a part of the wall. A vertex that two
    /// faces share gives to each by area.
    Functional
    viscous_force(const Patch &part, const Patch &wall, const unsigned int direction)
    {
      Functional force;
      for (unsigned int v = 0; v < part.vertices.size(); ++v)
        {
          const unsigned int w = std::lower_bound(wall.vertices.begin(),
                                                  wall.vertices.end(), part.vertices[v]) -
                                 wall.vertices.begin();
          force.terms.push_back(
            {w, direction, part.vertex_areas[v] / wall.vertex_areas[w]});
        }
      return force;
    }

    Functional
    pressure_force(const Patch &part, const unsigned int direction)
    {
      Functional force;
      for (unsigned int v = 0; v < part.vertices.size(); ++v)
        force.terms.push_back({v, pressure_component, part.vertex_normals[v][direction]});
      return force;
    }

    class WallForce : public Result
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit WallForce(const ResultInput &input)
        : input(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        const Patch wall = joined_walls(input);
        if (wall.vertices.empty())
          return;
        const PeriodicField &vertex_forces = output.fields().wall_traction().forces;
        std::vector<Curve> columns;
        for (unsigned int face = 0; face < input.roles.size(); ++face)
          if (input.roles[face] == FaceRole::wall)
            {
              const Patch part(input.mesh, input.mesh.faces[face]);
              const PeriodicField flow = output.fields().flow_at(part.vertices);
              for (unsigned int d = 0; d < 3; ++d)
                {
                  const Waveform viscous = viscous_force(part, wall, d).of(vertex_forces);
                  const Waveform pressure = pressure_force(part, d).of(flow);
                  const std::string axis(1, "xyz"[d]);
                  columns.push_back(
                    {'F' + axis + '_' + part.name, [=](const double time) {
                       return viscous.value(time) + pressure.value(time);
                     }});
                  output.add_scalar({"faces", part.name, "mean_force_" + axis},
                                    mean(viscous) + mean(pressure), "mN");
                }
            }
        output.add_curves("forces.csv", columns);
      }

    private:
      const ResultInput &input;
    };

    const bool registered_force = ResultPlugins::add<WallForce>(
      "wall force",
      "forces.csv: the force of the fluid on each wall face, from pressure and shear.");
  } // namespace
} // namespace hb_ns
