#include "results/files/encoding.h"
#include "results/files/summary.h"

#include <hb_ns/base/text/text.h>
#include <hb_ns/results/sampling.h>

#include <nlohmann/json.hpp>
// contrib/cmake/report.cmake makes this from the pages in this folder.
#include <report_page.h>

#include <algorithm>

namespace hb_ns
{
  using Json = nlohmann::ordered_json;

  namespace
  {
    constexpr unsigned int n_plotted_intervals = 200;

    double
    size_of_shown(const std::string &unit, const Units &units)
    {
      return unit.empty() ? 1 : units.size_of(unit);
    }

    std::vector<double>
    plotted(const std::function<double(double)> &value,
            const double period,
            const double unit)
    {
      std::vector<double> values(n_plotted_intervals + 1);
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] = value(period * i / n_plotted_intervals) / unit;
      return values;
    }

    Json
    waveform_plots(const Findings &findings, const BoundaryConditions &conditions)
    {
      const Solution &solution = findings.solution();
      Json plots = Json::array();
      for (const BoundaryWaveform &waveform : conditions.waveforms())
        {
          const std::string unit = waveform.dimension == dimensions::flow ? "mL/s"
                                   : waveform.dimension == dimensions::pressure
                                     ? "mmHg"
                                     : findings.input.units.label(waveform.dimension);
          const double size = findings.input.units.size_of(unit);
          Json &plot = plots.emplace_back();
          plot["name"] = waveform.name;
          plot["unit"] = unit;
          plot["given"] = plotted([&](const double t) { return waveform.data.value(t); },
                                  conditions.period(), size);
          // Time stepping truncates nothing.
          if (!solution.face_samples.empty())
            continue;
          plot["error"] = waveform.truncation_error(solution.n_time_points);
          plot["truncated"] = plotted(
            [&](const double t) {
              return waveform.data.truncated_value(t, solution.n_time_points);
            },
            conditions.period(), size);
        }
      return plots;
    }

    Json
    face_plots(const Findings &findings)
    {
      const ResultInput &input = findings.input;
      const auto in_unit = [&](const Waveform &data, const std::string &unit) {
        return plotted([&](const double t) { return data.value(t); },
                       findings.solution().flow.period, input.units.size_of(unit));
      };
      Json plots = Json::array();
      for (unsigned int face = 0; face < input.roles.size(); ++face)
        if (input.roles[face] != FaceRole::wall)
          {
            Json &plot = plots.emplace_back();
            plot["name"] = input.mesh.faces[face].name;
            plot["flow"] = in_unit(findings.flow(face), "mL/s");
            plot["pressure"] = in_unit(findings.pressure(face), "mmHg");
          }
      return plots;
    }

    /// The wall with the vertices in each box of a grid merged into the first of them.
    struct ThinnedWall
    {
      ThinnedWall(const Patch &wall, const double box_size)
      {
        std::map<std::array<double, 3>, unsigned int> boxes;
        std::vector<unsigned int> merged(wall.points.size());
        for (unsigned int v = 0; v < merged.size(); ++v)
          {
            std::array<double, 3> box = wall.points[v].entries;
            for (double &coordinate : box)
              coordinate = box_size > 0 ? std::floor(coordinate / box_size) : v;
            merged[v] = boxes.emplace(box, kept.size()).first->second;
            if (merged[v] == kept.size())
              kept.push_back(v);
          }
        for (const auto &[a, b, c] : wall.triangles)
          if (merged[a] != merged[b] && merged[b] != merged[c] && merged[c] != merged[a])
            triangles.push_back({merged[a], merged[b], merged[c]});
      }

      std::vector<unsigned int> kept;
      std::vector<Triangle> triangles;
    };

    Json
    wall_view(const Findings &findings)
    {
      // With the scripts, and as base64, this keeps the page under 15 MB.
      constexpr std::size_t most_bytes = 9'000'000;
      const Patch &wall = findings.wall;
      const std::size_t vertex_bytes = sizeof(float) * (3 + findings.wall_fields.size());
      ThinnedWall thinned(wall, 0);
      double box_size = std::sqrt(wall.area / wall.points.size());
      while (thinned.kept.size() * vertex_bytes + bytes_of(thinned.triangles).size() >
             most_bytes)
        {
          thinned = ThinnedWall(wall, box_size);
          box_size *= 1.25;
        }

      std::vector<float> values;
      for (const unsigned int v : thinned.kept)
        for (const double coordinate : (wall.points[v] - wall.points[0]).entries)
          values.push_back(coordinate);
      Json view;
      view["points"] = base64(bytes_of(values));
      view["triangles"] = base64(bytes_of(thinned.triangles));
      for (const Findings::WallField &field : findings.wall_fields)
        {
          const double unit = size_of_shown(field.shown_in, findings.input.units);
          values.clear();
          for (const unsigned int v : thinned.kept)
            values.push_back(field.values[v] / unit);
          view["fields"][field.name]["unit"] = field.shown_in;
          view["fields"][field.name]["values"] = base64(bytes_of(values));
        }
      return view;
    }
  } // namespace

  std::string
  report_html(const Findings &findings,
              const BoundaryConditions &conditions,
              const std::string &summary)
  {
    Json run;
    run["summary"] = Json::parse(summary);
    run["mesh"] = findings.input.mesh.source;
    run["waveforms"] = waveform_plots(findings, conditions);
    run["faces"] = face_plots(findings);
    run["spectrum"] = energy_spectrum(findings.input.mesh, findings.solution().flow);
    run["residuals"] = Json::array();
    for (const StepRecord &step : findings.solution().convergence.history)
      run["residuals"].push_back(step.residual);
    for (const Findings::Scalar &scalar : findings.scalars)
      {
        Json &item = run["scalars"].emplace_back();
        item["path"] = scalar.path;
        item["unit"] = scalar.shown_in;
        item["value"] =
          scalar.value / size_of_shown(scalar.shown_in, findings.input.units);
      }
    if (!findings.wall.vertices.empty())
      run["wall"] = wall_view(findings);

    return page_with_data(report_page,
                          run.dump(-1, ' ', false, Json::error_handler_t::replace));
  }
} // namespace hb_ns
