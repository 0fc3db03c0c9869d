#include "faces.h"
#include "results/files/vtu.h"
#include "wall_motion.h"

#include <algorithm>

namespace hb_ns
{
  namespace
  {

    class WallShear : public Result
    {
    public:
      static Entries
      entries()
      {
        return {{"Wall shear smoothing", "auto",
                 "auto filters out the mesh's noise and keeps peaks. A number averages "
                 "the wall shear stress with its neighbours so many times; four passes "
                 "blur it by about one cell."}};
      }

      explicit WallShear(const ResultInput &input)
        : input(input)

      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        const Patch wall = joined_walls(input);
        if (wall.vertices.empty())
          return;
        const WallTraction &traction = output.fields().wall_traction();
        const PeriodicField &stress = traction.shear_stress;

        const std::vector<double> zero(input.mesh.vertices.size());
        std::vector<double> tawss = zero, osi = zero, rrt = zero, ecap = zero;
        for (unsigned int w = 0; w < wall.vertices.size(); ++w)
          {
            const unsigned int v = wall.vertices[w];
            const ShearIndices indices = shear_indices(stress, w, traction.tawss[w]);
            tawss[v] = traction.tawss[w];
            osi[v] = indices.osi;
            rrt[v] = indices.rrt;
            ecap[v] = indices.ecap;
          }
        output.add_wall_field("TAWSS", tawss, "Pa");
        output.add_wall_field("OSI", osi, "");
        output.add_wall_field("RRT", rrt, "Pa^-1");
        output.add_wall_field("ECAP", ecap, "Pa^-1");
        if (const auto &errors = output.fields().outline().mesh_errors)
          output.add_wall_field("TAWSS_error", errors->tawss, "Pa");
        add_statistics("tawss", tawss, "Pa", output);
        add_statistics("osi", osi, "", output);

        const PeriodicField displacement =
          input.elastic_faces.empty()
            ? PeriodicField()
            : wall_displacement(output.fields().flow_at(wall.vertices));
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
                     ResultOutput &output) const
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
    };

    const bool registered_shear =
      ResultPlugins::add<WallShear>("wall shear",
                                    "TAWSS, OSI, RRT and ECAP in wall.vtu, and the wall "
                                    "shear stress over time in wall.pvd.");
  } // namespace
} // namespace hb_ns
