#include "results/faces.h"
#include "results/files/vtu.h"
#include "results/findings.h"
#include "results/wall_traction.h"
#include "wall_motion.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// The time mean of the magnitude. It has kinks where the stress reverses, so it
    /// needs far more instants than the solution's own.
    std::vector<double>
    mean_magnitudes(const PeriodicField &stress)
    {
      const unsigned int n_instants =
        stress.n_harmonics == 1 ? 1 : std::max(128U, 4 * stress.n_harmonics);
      std::vector<double> means(stress.n_vertices());
      for (unsigned int i = 0; i < n_instants; ++i)
        {
          const std::vector<double> values =
            stress.at_time(stress.period * i / n_instants);
          for (std::size_t v = 0; v < means.size(); ++v)
            means[v] +=
              norm({{values[3 * v], values[3 * v + 1], values[3 * v + 2]}}) / n_instants;
        }
      return means;
    }

    class WallShear : public BuiltInResult
    {
    public:
      static Entries
      entries()
      {
        return {{"Wall shear smoothing", "4",
                 "How often the wall shear stress is averaged with its neighbours. Four "
                 "passes blur it by about one cell; fewer keep sharp peaks, and the "
                 "mesh's noise."}};
      }

      explicit WallShear(const ResultInput &input)
        : input(input)
        , n_passes(input.section.integer("Wall shear smoothing", 0, 100))
      {
      }

      void
      add_to(Findings &output) const override
      {
        const Patch wall = joined_faces(input, {FaceRole::wall});
        if (wall.vertices.empty())
          return;
        const PeriodicField stress =
          wall_shear_stress(input, output.fields.on_faces, wall, n_passes);
        std::vector<double> magnitudes = mean_magnitudes(stress);
        if (const std::vector<double> &excess = output.outline.shear_excess;
            !excess.empty())
          for (unsigned int w = 0; w < wall.vertices.size(); ++w)
            magnitudes[w] += std::max(excess[wall.vertices[w]], 0.);

        const std::vector<double> zero(input.mesh.vertices.size());
        std::vector<double> tawss = zero, osi = zero, rrt = zero, ecap = zero;
        for (unsigned int w = 0; w < wall.vertices.size(); ++w)
          if (const unsigned int v = wall.vertices[w]; magnitudes[w] > 0)
            {
              const double of_mean =
                norm({{stress(w, 0, 0).real(), stress(w, 1, 0).real(),
                       stress(w, 2, 0).real()}});
              tawss[v] = magnitudes[w];
              osi[v] = std::max(0., 1 - of_mean / tawss[v]) / 2;
              rrt[v] = 1 / std::max(of_mean, 1e-6 * tawss[v]);
              ecap[v] = osi[v] / tawss[v];
            }
        output.add_wall_field("TAWSS", tawss, "Pa");
        output.add_wall_field("OSI", osi, "");
        output.add_wall_field("RRT", rrt, "Pa^-1");
        output.add_wall_field("ECAP", ecap, "Pa^-1");
        add_statistics("tawss", tawss, "Pa", output);
        add_statistics("osi", osi, "", output);

        const PeriodicField displacement =
          input.elastic_faces.empty()
            ? PeriodicField()
            : wall_displacement(output.fields.on_faces.flow, wall);
        const auto arrays_at = [&](const double time) {
          const std::vector<double> values = stress.at_time(time);
          std::vector<PointArray> arrays{{"WSS", {values.begin(), values.end()}}};
          if (!input.elastic_faces.empty())
            {
              const std::vector<double> shifts = displacement.at_time(time);
              arrays.push_back({"Displacement", {shifts.begin(), shifts.end()}});
            }
          return arrays;
        };
        if (const unsigned int n_frames = frames_per_period(input.section); n_frames > 0)
          {
            const VtuEncoder encoder(wall.points, wall.triangles);
            add_frames(
              "wall", n_frames, stress.period,
              [&](const std::string &file, const double time) {
                output.add_file(file, encoder.encode(arrays_at(time)));
              },
              output);
          }
      }

    private:
      void
      add_statistics(const std::string &name,
                     const std::vector<double> &values,
                     const std::string &unit,
                     Findings &output) const
      {
        for (unsigned int face = 0; face < input.roles.size(); ++face)
          if (input.roles[face] == FaceRole::wall)
            {
              const Patch patch(input.mesh, input.mesh.faces[face]);
              double average = 0;
              double highest = 0;
              for (unsigned int v = 0; v < patch.vertices.size(); ++v)
                {
                  average +=
                    values[patch.vertices[v]] * patch.vertex_areas[v] / patch.area;
                  highest = std::max(highest, values[patch.vertices[v]]);
                }
              output.add_scalar({"faces", patch.name, "mean_" + name}, average, unit);
              output.add_scalar({"faces", patch.name, "max_" + name}, highest, unit);
            }
      }

      const ResultInput &input;
      unsigned int n_passes;
    };

    const bool registered_shear =
      ResultPlugins::add<WallShear>("wall shear",
                                    "TAWSS, OSI, RRT and ECAP in wall.vtu, and the wall "
                                    "shear stress over time in wall.pvd.");
  } // namespace
} // namespace hb_ns
