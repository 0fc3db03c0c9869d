#include "mesh_study.h"

#include "base/text/text.h"
#include "mesh/surface/search.h"
#include "results/faces.h"
#include "results/files/encoding.h"
#include "solvers/errors.h"

#include <fmt/core.h>

namespace hb_ns
{
  namespace
  {
    constexpr std::array<std::pair<const char *, double Errors::*>, 3> studied_errors{
      {{"flow", &Errors::flow},
       {"pressure_drop", &Errors::pressure_drop},
       {"tawss", &Errors::tawss}}};

    /// E over the fine wall, against the coarse one's value at the nearest place.
    double
    wall_difference(const Patch &coarse,
                    const std::vector<float> &coarse_values,
                    const Patch &fine,
                    const std::vector<float> &fine_values)
    {
      if (coarse_values.empty() || fine_values.empty())
        return 0;
      const TriangleTree tree(coarse.points, coarse.triangles);
      double differences = 0, sizes = 0;
      for (std::size_t v = 0; v < fine.points.size(); ++v)
        {
          const TriangleTree::Find find = tree.nearest(fine.points[v]);
          double value = 0;
          for (unsigned int i = 0; i < 3; ++i)
            value += find.weights[i] * coarse_values[coarse.triangles[find.triangle][i]];
          differences += fine.vertex_areas[v] * std::abs(value - fine_values[v]);
          sizes += fine.vertex_areas[v] * std::abs(fine_values[v]);
        }
      return differences == 0 ? 0 : differences / sizes;
    }

    struct RefinementStep
    {
      double difference;
      /// Of the two meshes' cell sizes.
      double ratio;
    };

    /// The finest mesh's error, after Richardson. The step before tells the order, which
    /// is 1 without it, and never outside 1 to 2.
    double
    extrapolated_error(const RefinementStep &step,
                       const std::optional<RefinementStep> &before)
    {
      // An error of h^order on the finest mesh makes these differences.
      const auto last_difference = [&](const double order) {
        return std::pow(step.ratio, order) - 1;
      };
      const auto difference_before = [&](const double order) {
        return std::pow(step.ratio, order) * (std::pow(before->ratio, order) - 1);
      };
      int hundredths = before ? 200 : 100;
      while (hundredths > 100 &&
             step.difference * difference_before(hundredths / 100.) >
               before->difference * last_difference(hundredths / 100.))
        --hundredths;
      // Two meshes can agree by chance, where errors of opposite signs cancel.
      const double least = before ? before->difference / difference_before(2) : 0;
      // Roache's, from his grid convergence index.
      constexpr double safety_factor = 1.25;
      return safety_factor *
             std::max(step.difference / last_difference(hundredths / 100.), least);
    }
  } // namespace

  MeshStudy::Reported
  MeshStudy::reported_in(const Findings &findings)
  {
    const ResultInput &input = findings.input;
    const double period = findings.outline.flow.period;
    Reported reported{{}, 0, findings.wall, {}};
    for (const unsigned int face : open_faces(input))
      {
        const FaceSamples &samples = reported.faces[input.mesh.faces[face].name] = {
          fine_samples(findings.flow(face), period),
          fine_samples(findings.pressure(face), period)};
        double speed = 0;
        for (const double flow : samples.flow)
          speed += std::abs(flow) / samples.flow.size();
        speed /= input.mesh.area(input.mesh.faces[face]);
        reported.negligible_drop =
          std::max(reported.negligible_drop, 0.01 * input.fluid.density * speed * speed);
      }
    for (const Findings::WallField &field : findings.wall_fields)
      if (field.name == "TAWSS")
        reported.tawss = field.values;
    return reported;
  }

  Errors
  MeshStudy::difference(const Reported &coarse, const Reported &fine)
  {
    std::vector<FaceSamples> coarse_faces, fine_faces;
    for (const auto &[name, samples] : fine.faces)
      {
        coarse_faces.push_back(coarse.faces.at(name));
        fine_faces.push_back(samples);
      }
    const FaceCurves wanted(fine_faces, fine.negligible_drop);
    const FaceCurves found(coarse_faces, fine.negligible_drop, wanted.reference);
    return {0, worst_difference(found.flows, wanted.flows),
            worst_difference(found.drops, wanted.drops),
            wall_difference(coarse.wall, coarse.tawss, fine.wall, fine.tawss)};
  }

  void
  MeshStudy::add(Findings &findings, const double ratio)
  {
    const Mesh &mesh = findings.input.mesh;
    Level level{mesh.cells.size(), mesh.vertices.size(), ratio, {}, {}, {}};
    for (const Findings::Scalar &scalar : findings.scalars)
      level.scalars[join(scalar.path, ".")] = scalar.value;

    Reported reported = reported_in(findings);
    if (last)
      {
        const Level &before = levels.back();
        const Errors change = difference(*last, reported);
        Errors errors;
        for (const auto &[name, error] : studied_errors)
          {
            std::optional<RefinementStep> step_before;
            if (before.difference)
              step_before = {(*before.difference).*error, before.ratio};
            errors.*error = extrapolated_error({change.*error, ratio}, step_before);
            findings.add_scalar({"estimated_mesh_errors", name}, errors.*error, "");
          }
        level.difference = change;
        level.errors = errors;
      }
    last = std::move(reported);
    levels.push_back(std::move(level));

    findings.add_file("refinement.csv", table());
    for (const Level &each : levels)
      findings.mesh_study.push_back({each.n_cells, each.errors});
  }

  std::string
  MeshStudy::table() const
  {
    std::string text = "cells,vertices,size_ratio";
    for (const char *const kind : {"estimated_mesh_errors", "change"})
      for (const auto &column : studied_errors)
        text += fmt::format(",{}.{}", kind, column.first);
    for (const auto &scalar : levels.back().scalars)
      text += ',' + csv_cell(scalar.first);

    for (const Level &level : levels)
      {
        text +=
          fmt::format("\n{},{},{:.4g}", level.n_cells, level.n_vertices, level.ratio);
        for (const std::optional<Errors> &errors : {level.errors, level.difference})
          for (const auto &column : studied_errors)
            text += errors ? fmt::format(",{:.6g}", (*errors).*column.second) : ",";
        for (const auto &scalar : levels.back().scalars)
          if (const auto own = level.scalars.find(scalar.first);
              own != level.scalars.end())
            text += fmt::format(",{:.12g}", own->second);
          else
            text += ',';
      }
    return text + '\n';
  }

  std::string
  describe_mesh_errors(const Errors &errors)
  {
    const std::string all = describe(errors);
    return all.substr(0, all.rfind(", velocity"));
  }
} // namespace hb_ns
