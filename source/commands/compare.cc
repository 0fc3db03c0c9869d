#include "compare.h"

#include "arguments.h"
#include "discretization/transfer.h"
#include "equations/cell_integral.h"
#include "mesh/geometry.h"
#include "mesh/read/point_arrays.h"
#include "mesh/read/vtk/vtk_file.h"
#include "results/files/checkpoint.h"
#include "results/files/staged_folder.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/solvers/solution.h>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

namespace hb_ns
{
  namespace
  {
    /// The paper's measure E: the integral of |f - reference| over that of |reference|.
    struct RelativeError
    {
      void
      add(const double weight, const double difference, const double reference)
      {
        differences += weight * std::abs(difference);
        references += weight * std::abs(reference);
      }

      /// Infinite, which JSON writes as null, if only the reference is zero.
      double
      value() const
      {
        return differences == 0 ? 0 : differences / references;
      }

      double differences = 0;
      double references = 0;
    };

    struct FieldErrors
    {
      RelativeError velocity;
      RelativeError pressure;
      /// The integral of 1, over domain and instants.
      double measure = 0;
      double lowest_pressure = std::numeric_limits<double>::max();
      double highest_pressure = std::numeric_limits<double>::lowest();
    };

    struct PointFlow
    {
      AtCorners<Point> velocity;
      AtCorners<double> pressure;
    };

    /// At the four-point rule's points in a cell.
    PointFlow
    quadrature_values(const Tetrahedron &cell, const std::vector<double> &values)
    {
      PointFlow corners;
      for (unsigned int a = 0; a < 4; ++a)
        {
          const double *const corner = &values[4 * cell[a]];
          corners.velocity[a] = {{corner[0], corner[1], corner[2]}};
          corners.pressure[a] = corner[pressure_component];
        }
      return {four_point_rule::spread<double>(corners.velocity),
              four_point_rule::spread<double>(corners.pressure)};
    }

    FieldErrors
    field_errors(const PeriodicField &flow,
                 const PeriodicField &reference,
                 const Mesh &mesh)
    {
      const unsigned int n_harmonics = std::max(flow.n_harmonics, reference.n_harmonics);
      const unsigned int n_instants =
        n_harmonics == 1 ? 1 : std::max(100U, 3 * n_harmonics);
      FieldErrors errors;
      for (unsigned int i = 0; i < n_instants; ++i)
        {
          const std::vector<double> found = flow.at_time(flow.period * i / n_instants);
          const std::vector<double> wanted =
            reference.at_time(reference.period * i / n_instants);
          for (std::size_t j = pressure_component; j < wanted.size(); j += 4)
            {
              errors.lowest_pressure = std::min(errors.lowest_pressure, wanted[j]);
              errors.highest_pressure = std::max(errors.highest_pressure, wanted[j]);
            }
          for (const Tetrahedron &cell : mesh.cells)
            {
              const double weight = mesh.volume(cell) / 4;
              const auto a = quadrature_values(cell, found);
              const auto b = quadrature_values(cell, wanted);
              for (unsigned int q = 0; q < 4; ++q)
                {
                  errors.velocity.add(weight, norm(a.velocity[q] - b.velocity[q]),
                                      norm(b.velocity[q]));
                  errors.pressure.add(weight, a.pressure[q] - b.pressure[q],
                                      b.pressure[q]);
                }
              errors.measure += 4 * weight;
            }
        }
      return errors;
    }

    nlohmann::ordered_json
    flow_errors(const Checkpoint &run, const Checkpoint &reference)
    {
      auto errors = nlohmann::ordered_json::object();
      for (unsigned int f = 0; f < reference.face_names.size(); ++f)
        for (unsigned int g = 0; g < run.face_names.size(); ++g)
          if (run.face_names[g] == reference.face_names[f])
            {
              const std::vector<double> &found = run.face_flows[g];
              const std::vector<double> &wanted = reference.face_flows[f];
              RelativeError error;
              for (std::size_t i = 0; i < wanted.size(); ++i)
                error.add(1, found.at(i * found.size() / wanted.size()) - wanted[i],
                          wanted[i]);
              errors[reference.face_names[f]] = error.value();
            }
      return errors;
    }

    /// At the vertices of another mesh of the vessel.
    PeriodicField
    flow_on(const Mesh &mesh, const Checkpoint &run)
    {
      if (is_on_mesh(run, mesh))
        return run.flow;
      const std::size_t width = std::size_t{4} * run.flow.n_harmonics;
      PeriodicField flow{run.flow.period, 4, run.flow.n_harmonics,
                         std::vector<Complex>(mesh.vertices.size() * width)};
      const std::vector<MeshPoint> places = places_in(run, mesh);
      for (std::size_t v = 0; v < places.size(); ++v)
        for (unsigned int corner = 0; corner < 4; ++corner)
          for (std::size_t i = 0; i < width; ++i)
            flow.coefficients[v * width + i] +=
              places[v].weights[corner] *
              run.flow.coefficients[places[v].corners[corner] * width + i];
      return flow;
    }

    /// The array TAWSS of a run's wall.vtu, in Pa, and the wall's triangles.
    struct WallShear
    {
      std::vector<Triangle>
      triangles() const
      {
        std::vector<Triangle> all;
        all.reserve(wall.polygons.size());
        for (const VtkFile::Polygon &polygon : wall.polygons)
          all.push_back(
            {polygon.points.at(0), polygon.points.at(1), polygon.points.at(2)});
        return all;
      }

      double
      area(const Triangle &triangle) const
      {
        const auto [a, b, c] = triangle;
        return norm(cross(wall.points[b] - wall.points[a],
                          wall.points[c] - wall.points[a])) /
               2;
      }

      double
      area() const
      {
        double sum = 0;
        for (const Triangle &triangle : triangles())
          sum += area(triangle);
        return sum;
      }

      bool
      is_on(const std::vector<Point> &points) const
      {
        const double tolerance = 1e-4 * norm(extent(points));
        return std::equal(
          points.begin(), points.end(), wall.points.begin(), wall.points.end(),
          [&](const Point &a, const Point &b) { return norm(a - b) <= tolerance; });
      }

      std::vector<double> tawss;
      VtkFile wall;
    };

    std::optional<WallShear>
    read_wall_shear(const std::string &directory)
    {
      try
        {
          const Units units(
            nlohmann::json::parse(std::ifstream(directory + "/summary.json"))
              .at("units")
              .get<std::string>());
          WallShear shear{read_point_arrays(directory + "/wall.vtu").arrays.at("TAWSS"),
                          read_vtk_file(directory + "/wall.vtu")};
          for (double &value : shear.tawss)
            value /= units.size_of("Pa");
          for (Point &point : shear.wall.points)
            point = (1 / units.size_of("m")) * point;
          return shear;
        }
      catch (const std::exception &)
        {
          return std::nullopt;
        }
    }

    /// Null unless both folders give TAWSS on the same part of the vessel.
    nlohmann::ordered_json
    tawss_error(const std::string &directory, const std::string &reference_directory)
    {
      const std::optional<WallShear> run = read_wall_shear(directory);
      const std::optional<WallShear> reference = read_wall_shear(reference_directory);
      if (!run || !reference)
        return nullptr;
      // Another face may be a wall in one of them.
      constexpr double most_misfit = 0.03;
      if (std::abs(run->area() / reference->area() - 1) > most_misfit)
        return nullptr;
      const std::vector<Point> &points = reference->wall.points;
      const std::vector<double> found =
        run->is_on(points)
          ? run->tawss
          : values_near(run->wall.points, run->triangles(), run->tawss, points);

      RelativeError error;
      for (const Triangle &triangle : reference->triangles())
        for (const unsigned int v : triangle)
          error.add(reference->area(triangle), found.at(v) - reference->tawss.at(v),
                    reference->tawss.at(v));
      return error.value();
    }
  } // namespace

  std::string
  compare_runs(const std::string &directory, const std::string &reference_directory)
  {
    finish_commit(directory);
    finish_commit(reference_directory);
    const Checkpoint run = load_checkpoint(directory + "/checkpoint.h5", Units());
    const Checkpoint reference =
      load_checkpoint(reference_directory + "/checkpoint.h5", Units());
    const PeriodicField flow = flow_on(reference.mesh, run);
    const bool both_vary = run.flow.n_harmonics > 1 && reference.flow.n_harmonics > 1;
    if (both_vary && std::abs(run.flow.period / reference.flow.period - 1) > 1e-3)
      throw InputError(fmt::format("The period in {} is {:.6g} s, but that in {} is "
                                   "{:.6g} s. Compare runs of one period.",
                                   directory, run.flow.period, reference_directory,
                                   reference.flow.period));

    const FieldErrors errors = field_errors(flow, reference.flow, reference.mesh);
    const RelativeError of_range{errors.pressure.differences,
                                 errors.measure *
                                   (errors.highest_pressure - errors.lowest_pressure)};
    nlohmann::ordered_json result;
    result["velocity_error"] = errors.velocity.value();
    result["pressure_error"] = errors.pressure.value();
    result["pressure_range_error"] = of_range.value();
    result["flow_error"] = flow_errors(run, reference);
    result["tawss_error"] = tawss_error(directory, reference_directory);
    result["same_mesh"] = is_on_mesh(run, reference.mesh);
    result["converged"] = run.converged && reference.converged;
    return result.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
  }

  namespace
  {
    bool
    compare_command(const Arguments &arguments, MPI_Comm ranks)
    {
      return print_on_root(
        ranks, [&] { return compare_runs(arguments.paths[0], arguments.paths[1]); });
    }

    const bool registered_compare =
      add_command({"compare",
                   "DIR REFERENCE_DIR",
                   {},
                   "print the errors between two runs as JSON",
                   compare_command});
  } // namespace
} // namespace hb_ns
