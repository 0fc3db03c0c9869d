#include "carried.h"

#include "base/text/text.h"
#include "faces.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    class Carried : public Result
    {
    public:
      static Entries
      entries()
      {
        return {};
      }

      explicit Carried(const ResultInput &input)
        : input(input)
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        for (std::size_t i = 0; i < output.fields().outline().scalars.size(); ++i)
          {
            const ScalarSolution &scalar = output.fields().outline().scalars[i];
            output.add_scalar({"transport", scalar.name, "diffusivity"},
                              scalar.diffusivity, "cm^2/s");
            for (const auto &[face, keys, value, shown_in] : scalar.face_values)
              {
                std::vector<std::string> path{"faces", input.mesh.faces[face].name};
                path.insert(path.end(), keys.begin(), keys.end());
                output.add_scalar(path, value, shown_in);
                output.log().print(
                  "  " + trim(fmt::format(
                           "{}, {}: {:.4g} {}", path[1], join(keys, " "),
                           value / (shown_in.empty() ? 1 : input.units.size_of(shown_in)),
                           shown_in)));
              }
            const std::vector<unsigned int> wall = joined_walls(input).vertices;
            const PointArray shown =
              shown_array(scalar, output.fields().scalar_means_at(i, wall));
            std::vector<double> means(input.mesh.vertices.size());
            for (std::size_t v = 0; v < wall.size(); ++v)
              means[wall[v]] = shown.values[v];
            output.add_wall_field(scalar.name, means, scalar.name == "Age" ? "s" : "");
          }
      }

    private:
      const ResultInput &input;
    };

    const bool registered_carried =
      ResultPlugins::add<Carried>("transport",
                                  "The age, the inlets' shares and the haemolysis at "
                                  "each outlet, and their means on the wall.");
  } // namespace
} // namespace hb_ns
