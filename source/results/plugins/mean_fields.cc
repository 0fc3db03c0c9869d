#include "results/faces.h"
#include "results/files/vtu.h"
#include "results/findings.h"

namespace hb_ns
{
  namespace
  {
    class MeanFields : public BuiltInResult
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit MeanFields(const ResultInput &input)
        : input(input)
        , reference(input)
      {
      }

      void
      add_to(Findings &output) const override
      {
        std::vector<double> pressures(input.mesh.vertices.size());
        for (const unsigned int vertex : output.wall.vertices)
          pressures[vertex] =
            output.fields.on_faces.flow(vertex, pressure_component, 0).real();
        output.add_wall_field("Pressure", pressures, "mmHg");

        VolumeView view{VolumeView::Kind::mean};
        if (const auto inlet = reference.positive_pressure(output))
          {
            for (double &pressure : pressures)
              pressure /= *inlet;
            output.add_wall_field("FFR", pressures, "");
            view.reference_pressure = *inlet;
          }
        if (frames_per_period(input.section) > 0)
          output.add_volume_file("mean.vtu", view);
      }

    private:
      const ResultInput &input;
      ReferenceFace reference;
    };

    const bool registered_means = ResultPlugins::add<MeanFields>(
      "mean fields",
      "The time means of velocity and pressure, and FFR, in mean.vtu and on the wall.");
  } // namespace
} // namespace hb_ns
