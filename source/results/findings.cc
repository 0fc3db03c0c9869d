#include "findings.h"

#include "faces.h"
#include "results/files/encoding.h"

#include <hb_ns/results/sampling.h>

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    /// The closed curve through values at equally spaced instants.
    Waveform
    through_samples(std::vector<double> values, const double period)
    {
      values.push_back(values.front());
      std::vector<double> steps(values.size());
      for (unsigned int i = 0; i < steps.size(); ++i)
        steps[i] = i;
      return {steps, values, period};
    }
  } // namespace

  Findings::Findings(const ResultInput &input,
                     SpreadSolution &fields,
                     Log &log,
                     StagedFolder &folder)
    : input(input)
    , fields(fields)
    , outline(fields.outline)
    , wall(joined_faces(input, {FaceRole::wall}))

    , run_log(log)
    , folder(folder)
  {
    for (unsigned int face = 0; face < input.roles.size(); ++face)
      {
        if (face < outline.face_samples.size() &&
            !outline.face_samples[face].flow.empty())
          {
            const FaceSamples &samples = outline.face_samples[face];
            flows.push_back(through_samples(samples.flow, outline.flow.period));
            pressures.push_back(through_samples(samples.pressure, outline.flow.period));
            continue;
          }
        flows.push_back(sample(face_flow(input.mesh, face), fields.on_faces.flow));
        pressures.push_back(
          sample(face_pressure(input.mesh, face), fields.on_faces.flow));
      }
  }

  const Solution &
  Findings::solution() const
  {
    return fields.whole();
  }

  const Waveform &
  Findings::flow(const unsigned int face) const
  {
    return flows.at(face);
  }

  const Waveform &
  Findings::pressure(const unsigned int face) const
  {
    return pressures.at(face);
  }

  Log &
  Findings::log()
  {
    return run_log;
  }

  void
  Findings::add_scalar(const std::vector<std::string> &path,
                       const double value,
                       const std::string &shown_in)
  {
    scalars.push_back({path, value, shown_in});
  }

  void
  Findings::add_wall_field(const std::string &name,
                           const std::vector<double> &values,
                           const std::string &shown_in)
  {
    wall_fields.push_back({name, {}, shown_in});
    for (const unsigned int vertex : wall.vertices)
      wall_fields.back().values.push_back(values.at(vertex));
  }

  void
  Findings::add_curves(const std::string &file, const std::vector<Curve> &columns)
  {
    std::string table = "time";
    for (const Curve &column : columns)
      table += ',' + csv_cell(column.name);
    const unsigned int n_samples = samples_per_period(input.section);
    for (unsigned int i = 0; i < n_samples; ++i)
      {
        const double time = outline.flow.period * i / n_samples;
        table += fmt::format("\n{:.15g}", time);
        for (const Curve &column : columns)
          table += fmt::format(",{:.15g}", column.value(time));
      }
    add_file(file, table + '\n');
  }

  void
  Findings::add_file(const std::string &file, const std::string &bytes)
  {
    folder.add(file, bytes);
  }

  void
  Findings::add_volume_file(const std::string &file, const VolumeView &view)
  {
    fields.write_volume_file(folder.add_empty(file), view);
  }

  unsigned int
  samples_per_period(const Section &output)
  {
    return output.integer("Samples per period", 1, 100'000);
  }
} // namespace hb_ns
