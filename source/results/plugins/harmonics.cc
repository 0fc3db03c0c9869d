#include "faces.h"
#include "results/files/encoding.h"
#include "results/files/vtu.h"

#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    class Harmonics : public Result
    {
    public:
      static Entries
      entries()
      {
        return {
          {"Harmonics", "false",
           "Writes the Fourier coefficients of the fields to harmonics.vtu, and those of "
           "the faces to harmonics.csv."}};
      }

      explicit Harmonics(const ResultInput &input)
        : input(input)
        , requested(input.section.boolean("Harmonics"))
      {
      }

      void
      evaluate(ResultOutput &output) const override
      {
        const std::vector<double> &spectrum = output.fields().energy_spectrum();
        std::string table = "harmonic,energy_share\n";
        double last_two = 0;
        for (unsigned int k = 0; k < spectrum.size(); ++k)
          {
            table += fmt::format("{},{:.6g}\n", k, spectrum[k]);
            last_two += k > 0 && k + 2 >= spectrum.size() ? spectrum[k] : 0;
          }
        output.add_file("spectrum.csv", table);
        output.add_scalar({"last_harmonics_energy_share"}, last_two, "%");
        if (spectrum.size() > 1)
          output.log().print(fmt::format(
            "  Share of the kinetic energy in the last {}: {:.2g} %",
            spectrum.size() > 2 ? "two harmonics" : "harmonic", 100 * last_two));
        if (requested)
          {
            output.fields().add_volume_file("harmonics.vtu",
                                            {VolumeView::Kind::harmonics});
            add_faces(output);
          }
      }

    private:
      void
      add_faces(ResultOutput &output) const
      {
        std::string table = "harmonic";
        std::vector<Waveform> columns;
        for (unsigned int face = 0; face < input.roles.size(); ++face)
          if (input.roles[face] != FaceRole::wall)
            {
              columns.insert(columns.end(), {output.flow(face), output.pressure(face)});
              for (const char *quantity : {"Q", "P"})
                for (const char *part : {"real", "imag"})
                  table += ',' + csv_cell(fmt::format("{}_{}_{}", quantity,
                                                      input.mesh.faces[face].name, part));
            }
        for (unsigned int k = 0; k < output.fields().outline().flow.n_harmonics; ++k)
          {
            table += fmt::format("\n{}", k);
            for (const Waveform &column : columns)
              table += fmt::format(",{:.12g},{:.12g}", column.coefficient(k).real(),
                                   column.coefficient(k).imag());
          }
        output.add_file("harmonics.csv", table + '\n');
      }

      const ResultInput &input;
      bool requested;
    };

    const bool registered_harmonics = ResultPlugins::add<Harmonics>(
      "harmonics",
      "The spectrum of the kinetic energy, and on request the harmonics themselves.");
  } // namespace
} // namespace hb_ns
