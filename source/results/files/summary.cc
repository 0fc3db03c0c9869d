#include "summary.h"

#include <nlohmann/json.hpp>

#include <fstream>

namespace hb_ns
{
  using Json = nlohmann::ordered_json;

  std::string
  summary_json(const Findings &findings,
               const BoundaryConditions &conditions,
               const RunFacts &facts,
               const Log &log,
               const std::set<std::string> &files)
  {
    const Solution &solution = findings.solution();
    const Mesh &mesh = findings.input.mesh;
    Json summary;
    summary["converged"] = solution.convergence.converged;
    summary["residual"] = solution.convergence.residual;
    summary["method"] = solution.method;
    summary["units"] = findings.input.units.name();
    summary["period"] = solution.flow.period;
    summary["time_points"] = solution.n_time_points;
    summary["cells"] = mesh.cells.size();
    summary["vertices"] = mesh.vertices.size();
    summary["ranks"] = facts.n_ranks;
    summary["newton_steps"] = solution.convergence.newton_steps;
    summary["linear_iterations"] = solution.convergence.linear_iterations;
    summary["wall_seconds"] = facts.wall_seconds;
    summary["peak_memory_mb"] = facts.peak_memory_mb;
    summary["warnings"] = log.warnings();
    if (solution.face_samples.empty())
      summary["waveform_truncation_error"] =
        conditions.truncation_error(solution.n_time_points);
    if (facts.estimated_truncation_error)
      summary["estimated_truncation_error"] = *facts.estimated_truncation_error;

    for (unsigned int face = 0; face < mesh.faces.size(); ++face)
      summary["faces"][mesh.faces[face].name]["type"] = conditions.type(face);
    for (const Findings::Scalar &scalar : findings.scalars)
      {
        Json *place = &summary;
        for (const std::string &key : scalar.path)
          place = &(*place)[key];
        *place = scalar.value;
      }
    summary["files"] = files;
    return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }

  std::set<std::string>
  files_in_summary(const std::string &file)
  {
    try
      {
        return Json::parse(std::ifstream(file)).at("files");
      }
    catch (const std::exception &)
      {
        return {};
      }
  }
} // namespace hb_ns
