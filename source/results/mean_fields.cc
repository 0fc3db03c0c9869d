#include "carried.h"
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
        , reference(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        const PeriodicField &flow = output.solution().flow;
        std::vector<double> means(4 * flow.n_vertices());
        for (std::size_t i = 0; i < means.size(); ++i)
          means[i] = flow(i / 4, i % 4, 0).real();
        std::vector<PointArray> arrays = flow_arrays(means);
        for (const ScalarSolution &scalar : output.solution().scalars)
          arrays.push_back(
            shown_array(scalar, with_harmonics(scalar.field, 1).at_time(0)));

        std::vector<double> pressures(flow.n_vertices());
        for (std::size_t v = 0; v < pressures.size(); ++v)
          pressures[v] = flow(v, pressure_component, 0).real();
        output.add_wall_field("Pressure", pressures, "mmHg");
        if (const auto inlet = reference.positive_pressure(output))
          {
            for (double &pressure : pressures)
              pressure /= *inlet;
            output.add_wall_field("FFR", pressures, "");
            arrays.push_back({"FFR", {pressures.begin(), pressures.end()}});
          }
        if (frames_per_period(input.section) > 0)
          output.add_file(
            "mean.vtu", VtuEncoder(input.mesh.vertices, input.mesh.cells).encode(arrays));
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
