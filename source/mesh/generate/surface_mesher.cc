#include "surface_mesher.h"

#include "fit_wall.h"
#include "layers.h"
#include "mesh/check/cell_sides.h"
#include "mesh/check/check.h"
#include "mesh/geometry.h"
#include "mesh/isolated.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// For each cell per radius.
    constexpr double layers_per_cell = 1.9;

    /// The largest relative difference in the volume or a cap's area, and what has it.
    std::pair<double, std::string>
    misfit_of(const Mesh &mesh, const Mesh &surface, const std::set<std::string> &caps)
    {
      std::pair<double, std::string> worst(
        std::abs(enclosed_volume(mesh) / enclosed_volume(surface) - 1), "the volume");
      for (const Face &given : surface.faces)
        if (caps.count(given.name) > 0)
          {
            const auto face =
              std::find_if(mesh.faces.begin(), mesh.faces.end(),
                           [&](const Face &own) { return own.name == given.name; });
            const double area = face == mesh.faces.end() ? 0 : mesh.area(*face);
            worst = std::max(worst, {std::abs(area / surface.area(given) - 1),
                                     "the area of '" + given.name + "'"});
          }
      return worst;
    }
  } // namespace

  unsigned int
  Fineness::n_layers() const
  {
    return given_layers.value_or(
      std::clamp<long>(std::lround(layers_per_cell * size.per_radius), 2, most_layers));
  }

  SurfaceMesher::SurfaceMesher(Surface prepared, const MeshingLimits &limits)
    : surface(std::move(prepared))
    , limits(limits)
    , tree(surface.points, surface.triangles)
    , cap_sizes(surface)
  {
  }

  SizeField
  SurfaceMesher::field_of(const SampledSizes &samples, const CellSize &size) const
  {
    return [this, &samples, size](const Point &point) {
      const SymmetricMatrix own =
        size.per_radius * size.per_radius * cap_sizes.shortened(samples.at(point), point);
      const double least = 1 / (size.largest * size.largest);
      return least == 0 ? own : with_eigenvalues(own, [&](const double value) {
        return std::max(value, least);
      });
    };
  }

  const FirstMesh &
  SurfaceMesher::first(Log &log)
  {
    if (!start)
      start = first_mesh(surface, limits, log);
    return *start;
  }

  const SizePattern &
  SurfaceMesher::own_pattern(Log &log)
  {
    const auto &[coarse, bounds, shape] = first(log);
    if (!pattern_of_surface)
      pattern_of_surface = pattern_of_shape(coarse, *shape, bounds->radius);
    return *pattern_of_surface;
  }

  SizePattern
  SurfaceMesher::pattern_for(const Mesh &mesh, const VelocityModes &modes, Log &log)
  {
    const SizePattern &of_shape = own_pattern(log);
    if (!bumps)
      bumps.emplace(surface);
    return pattern_of_flow(mesh, surface.cap_names(), modes, of_shape, *bumps,
                           start->bounds->radius);
  }

  double
  SurfaceMesher::foresee_cells(const SizePattern &pattern,
                               const Fineness &fineness,
                               Log &log)
  {
    const auto &[coarse, bounds, shape] = first(log);
    const SizeField on_wall = field_of(pattern.wall, fineness.size);
    const SizeField in_core = field_of(pattern.core, fineness.size);
    const double unit_triangle = std::sqrt(3.) / 4, unit_cell = std::sqrt(2.) / 12;
    double n_cells = 0;
    for (unsigned int region = 0; region < coarse.faces.size(); ++region)
      if (!shape->regions[region].is_cap)
        for (const Triangle &triangle : coarse.faces[region].triangles)
          n_cells += cells_per_layer * fineness.n_layers() / unit_triangle *
                     std::sqrt(on_wall(centre_of(coarse, triangle))
                                 .adjugate()
                                 .along(coarse.area_vector(triangle)));
    const double core_share = fineness.n_layers() == 0 ? 1 : std::pow(1 - layer_depth, 2);
    for (const Tetrahedron &cell : coarse.cells)
      n_cells += core_share * coarse.volume(cell) / unit_cell *
                 std::sqrt(in_core(centre_of(coarse, cell)).determinant());
    return n_cells;
  }

  Mesh
  SurfaceMesher::make_cells(const SizePattern &pattern,
                            const Fineness &fineness,
                            const double depth_share) const
  {
    const BoundaryShape &shape = *start->shape;
    const SizeField on_wall = field_of(pattern.wall, fineness.size);
    const auto remesh_core = [&](const Mesh &core) {
      return remesh(core, shape, field_of(pattern.core, fineness.size), Walls::kept);
    };

    Mesh mesh = remesh(start->mesh, shape, on_wall, Walls::remeshed_first);
    remove_unused_vertices(mesh);
    fit_wall(mesh, shape);
    const unsigned int n_layers = fineness.n_layers();
    if (n_layers == 0)
      return remesh_core(mesh);

    // In widths of the wall's triangles. The innermost layer is then flat, but not far
    // from the core's cells.
    constexpr double mean_thickness = 0.22;
    std::vector<double> depths;
    depths.reserve(mesh.vertices.size());
    for (const Point &vertex : mesh.vertices)
      {
        // Without the caps' short cells, at which the layers are to go straight on.
        const double width = std::min(
          fineness.size.largest,
          1 / (fineness.size.per_radius *
               std::sqrt(PrincipalAxes(pattern.smooth_wall.at(vertex)).values[2])));
        depths.push_back(depth_share *
                         std::min(layer_depth * start->bounds->radius.at(vertex),
                                  n_layers * mean_thickness * width));
      }
    std::set<std::string> caps;
    for (unsigned int region = 0; region < mesh.faces.size(); ++region)
      if (shape.regions[region].is_cap)
        caps.insert(mesh.faces[region].name);
    return with_deep_layers(mesh, caps, n_layers, depths, remesh_core);
  }

  Mesh
  SurfaceMesher::mesh(const SizePattern &pattern, const Fineness &fineness, Log &log)
  {
    const double n_cells = foresee_cells(pattern, fineness, log);
    const double seconds = limits.seconds_for(n_cells, surface.source);
    log.print(fmt::format("  Filling it with about {:.0f} cells, with {} wall layers",
                          1000 * std::ceil(n_cells / 1000), fineness.n_layers()));
    Mesh made;
    // Further attempts have other triangles, not very coarse ones, and shallower layers.
    constexpr unsigned int n_attempts = 3;
    for (unsigned int attempt = 0; made.cells.empty(); ++attempt)
      try
        {
          const auto make = [&] {
            const double least = attempt == 0 ? 0 : 1 + 0.35 * attempt;
            const double per_radius =
              std::max(fineness.size.per_radius * (1 + 0.02 * attempt), least);
            return make_cells(pattern, fineness.at(per_radius), std::pow(0.5, attempt));
          };
          made = with_faces(
            isolated(
              make, seconds, surface.source + " cannot be filled with tetrahedra",
              "Smooth the surface where it is rough or pinched, or raise Time limit.",
              &log),
            log);
        }
      catch (const InputError &error)
        {
          if (attempt + 1 == n_attempts)
            throw;
          log.print(fmt::format("  Trying another way. {}", error.what()));
        }
    limits.check(made.cells.size(), made.source);

    constexpr double most_misfit = 0.02;
    const auto [misfit, measure] =
      misfit_of(made, surface.as_mesh(), surface.cap_names());
    const std::string remark =
      fmt::format("{} is {:.2g} % off that of the surface", measure, 100 * misfit);
    if (misfit > most_misfit)
      log.warn(fmt::format("{}: in the mesh, {}. Raise Cells per radius.", surface.source,
                           remark));
    else
      log.print("  The volume and the caps' areas fit: at worst, " + remark);
    return made;
  }

  Mesh
  SurfaceMesher::with_faces(Mesh mesh, Log &log) const
  {
    std::vector<Triangle> cap_triangles;
    std::vector<unsigned int> cap_numbers;
    for (unsigned int t = 0; t < surface.triangles.size(); ++t)
      if (surface.is_on_cap(t))
        {
          cap_triangles.push_back(surface.triangles[t]);
          cap_numbers.push_back(t);
        }
    const TriangleTree caps(surface.points, cap_triangles);

    // At a rim, the side of a thin layer can be nearer to the wall than to its cap, and a
    // short triangle of the wall nearer to the cap. There the normal decides.
    const auto nearest_triangle = [&](const Triangle &triangle) {
      Point centre = centre_of(mesh, triangle);
      const double reach = 0.2 * norm(mesh.vertices[triangle[0]] - centre);
      if (cap_triangles.empty())
        return tree.nearest(centre).triangle;
      if (const TriangleTree::Find find = caps.nearest(centre); find.distance < reach)
        {
          const Point normal = unit(surface.area_vector(cap_numbers[find.triangle]));
          if (dot(unit(mesh.area_vector(triangle)), normal) > 0.95)
            return cap_numbers[find.triangle];
          centre -= reach * normal;
        }
      return tree.nearest(centre).triangle;
    };
    mesh.source = surface.source;
    mesh.faces.clear();
    for (const Surface::Part &part : surface.parts)
      mesh.faces.push_back({part.name, part.number, false, {}, {}});
    for (const Triangle &triangle : boundary_triangles(mesh))
      mesh.faces[surface.part_of[nearest_triangle(triangle)]].triangles.push_back(
        triangle);
    remove_unused_vertices(mesh);
    return check_mesh(std::move(mesh), log);
  }
} // namespace hb_ns
