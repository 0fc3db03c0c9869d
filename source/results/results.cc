#include "base/text/text.h"
#include "boundary/network/coupling.h"
#include "faces.h"
#include "results/files/checkpoint.h"
#include "results/files/network_table.h"
#include "results/files/summary.h"
#include "results/files/vtu.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    void
    print_faces(const Findings &findings, const BoundaryConditions &conditions, Log &log)
    {
      const ResultInput &input = findings.input;
      std::size_t width = 4;
      for (const Face &face : input.mesh.faces)
        width = std::max(width, face.name.size());
      log.print(fmt::format("  {:{}}  {:>19}  {:>19}  {:>10}  {:>10}", "Face", width,
                            "Mean flow out, mL/s", "Mean pressure, mmHg", "Lowest",
                            "Highest"));

      const double period = findings.outline.flow.period;
      const double mm_hg = input.units.size_of("mmHg");
      std::pair<double, unsigned int> fastest = {0, 0};
      double peak_flow = 0;
      for (unsigned int face = 0; face < input.roles.size(); ++face)
        if (input.roles[face] != FaceRole::wall)
          {
            const std::vector<double> pressures =
              fine_samples(findings.pressure(face), period);
            const auto [lowest, highest] =
              std::minmax_element(pressures.begin(), pressures.end());
            log.print(fmt::format("  {:{}}  {:19.5g}  {:19.5g}  {:10.5g}  {:10.5g}",
                                  input.mesh.faces[face].name, width,
                                  mean(findings.flow(face)) / input.units.size_of("mL/s"),
                                  mean(findings.pressure(face)) / mm_hg, *lowest / mm_hg,
                                  *highest / mm_hg));
            for (const double flow : fine_samples(findings.flow(face), period))
              if (conditions.reynolds_number(face, flow) > fastest.first)
                {
                  fastest = {conditions.reynolds_number(face, flow), face};
                  peak_flow = flow;
                }
          }
      conditions.check_reynolds_number(fastest.second, peak_flow, log);
    }

    Checkpoint
    faces_for_checkpoint(const Findings &findings)
    {
      const ResultInput &input = findings.input;
      Checkpoint checkpoint;
      for (unsigned int face = 0; face < input.roles.size(); ++face)
        if (input.roles[face] != FaceRole::wall)
          {
            checkpoint.face_names.push_back(input.mesh.faces[face].name);
            checkpoint.face_flows.push_back(
              fine_samples(findings.flow(face), findings.outline.flow.period));
          }
      return checkpoint;
    }

    std::string
    wall_vtu(const Findings &findings)
    {
      std::vector<PointArray> arrays;
      arrays.reserve(findings.wall_fields.size());
      for (const Findings::WallField &field : findings.wall_fields)
        arrays.push_back({field.name, field.values});
      return VtuEncoder(findings.wall.points, findings.wall.triangles).encode(arrays);
    }
  } // namespace

  Entries
  Results::entries()
  {
    Entries all = {
      {"Directory", "output", "The folder for the results.", Entry::Kind::path},
      {"Samples per period", "100", "The rows of faces.csv and of the other curves."},
      {"Frames per period", "20",
       "The frames of solution.pvd and wall.pvd; 0 writes none."}};
    for (const auto &[name, plugin] : ResultPlugins::plugins())
      all.insert(all.end(), plugin.entries.begin(), plugin.entries.end());
    return all;
  }

  Results::Results(const Section &output,
                   const Mesh &mesh,
                   const BoundaryConditions &conditions,
                   const Fluid &fluid,
                   const Units &units)
    : conditions(&conditions)
    , input(std::make_unique<ResultInput>(ResultInput{output, mesh, {}, fluid, units}))
    , folder(output.path("Directory"))
  {
    for (unsigned int face = 0; face < mesh.faces.size(); ++face)
      {
        input->roles.push_back(conditions.role(face));
        if (conditions.is_elastic(face))
          input->elastic_faces.push_back(face);
      }
    samples_per_period(output);
    require_writable_folder(folder);
    for (const auto &[name, plugin] : ResultPlugins::plugins())
      plugins.push_back(plugin.create(*input));
  }

  const std::string &
  Results::directory() const
  {
    return folder;
  }

  void
  Results::take_over(const std::string &checkpoint_file)
  {
    own_checkpoint = checkpoint_file;
  }

  std::string
  Results::claim_progress_file(Log &log)
  {
    std::string file = progress_file(folder);
    std::error_code unknown;
    if (holds_unfinished_run(folder) &&
        !std::filesystem::equivalent(file, own_checkpoint, unknown))
      log.print("Another run's checkpoint is kept as " + move_aside(file));
    own_checkpoint = file;
    return file;
  }

  void
  Results::write_transport(SpreadSolution &solution, Log &log)
  {

    StagedFolder stage(folder, "transport.json");
    Findings findings(*input, solution, log, stage);
    for (const char *name : {"transport", "volume frames", "mean fields"})
      ResultPlugins::plugins().at(name).create(*input)->evaluate(findings);
    stage.add("log.txt", log.text());
    stage.add("transport.json", transport_json(findings, stage.files()));
    for (const std::string &name : stage.commit())
      log.print("A file that was in the way of a result is kept as " + name);
  }

  Scalars
  Results::write(SpreadSolution &solution,
                 Log &log,
                 RunFacts facts,
                 const std::function<void(RunFacts &)> &last_words,
                 const Addendum &addendum)
  {
    StagedFolder stage(folder);
    Findings findings(*input, solution, log, stage);
    print_faces(findings, *conditions, log);

    // First, so that the solve is not lost if anything after it fails.
    solution.write_checkpoint(claim_progress_file(log), faces_for_checkpoint(findings));
    for (const auto &plugin : plugins)
      plugin->evaluate(findings);
    for (const unsigned int face : input->elastic_faces)
      {
        const auto [compliance, wave_speed] = conditions->compliance(face);
        findings.add_scalar({"faces", input->mesh.faces[face].name, "compliance"},
                            compliance, "mL/mmHg");
        findings.add_scalar(
          {"faces", input->mesh.faces[face].name, "pulse_wave_velocity"}, wave_speed,
          "m/s");
      }
    if (conditions->network() != nullptr)
      stage.add("network.csv",
                network_table(conditions->network()->curves(), conditions->period()));
    if (addendum)
      addendum(findings);
    if (!findings.wall.vertices.empty())
      stage.add("wall.vtu", wall_vtu(findings));

    if (last_words)
      last_words(facts);
    stage.add("parameters.prm", facts.parameters);
    stage.add("log.txt", log.text());
    std::set<std::string> files = stage.files();
    files.insert({"checkpoint.h5", "report.html", "summary.json"});
    const std::string summary = summary_json(findings, *conditions, facts, log, files);
    stage.add("report.html", report_html(findings, *conditions, summary));
    stage.add("summary.json", summary);
    for (const std::string &name : stage.commit())
      log.print("A file that was in the way of a result is kept as " + name);

    Scalars scalars;
    for (const Findings::Scalar &scalar : findings.scalars)
      {
        const std::string name = join(scalar.path, ".");
        scalars[name] = scalar.value;
        if (const auto dimension = dimension_of(scalar.shown_in);
            dimension && !(dimension == dimensions::none))
          unit_labels[name] = input->units.label(*dimension);
      }
    scalars.merge(error_scalars(solution.outline));
    return scalars;
  }
} // namespace hb_ns
