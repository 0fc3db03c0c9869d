#include "faces.h"
#include "results/files/vtu.h"

namespace hb_ns
{
  namespace
  {
    class MeanFields : public Result
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit MeanFields(const ResultInput &input)
        : input(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        std::vector<double> pressures(input.mesh.vertices.size());
        const std::vector<unsigned int> wall = joined_walls(input).vertices;
        const PeriodicField flow = output.fields().flow_at(wall);
        for (std::size_t v = 0; v < wall.size(); ++v)
          pressures[wall[v]] = flow(v, pressure_component, 0).real();
        output.add_wall_field("Pressure", pressures, "mmHg");

        VolumeView view{VolumeView::Kind::mean};
        if (const auto inlet = ffr_reference(output))
          {
            for (double &pressure : pressures)
              pressure /= *inlet;
            output.add_wall_field("FFR", pressures, "");
            view.reference_pressure = *inlet;
          }
        if (frames_per_period(input.section) > 0)
          output.fields().add_volume_file("mean.vtu", view);
      }

    private:
      const ResultInput &input;
    };

    const bool registered_means = ResultPlugins::add<MeanFields>(
      "mean fields",
      "The time means of velocity and pressure, and FFR, in mean.vtu and on the wall.");
  } // namespace
} // namespace hb_ns
