#include "fill.h"

#include "delaunay.h"
#include "feature_lines.h"
#include "layers.h"
#include "local_radius.h"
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
    /// Of the volume, and of each cap's area.
    constexpr double most_misfit = 0.02;
    /// With fewer, flat triangles alone cut off that much.
    constexpr double fitting_cells_per_radius = 3;
    /// Beyond this, the mesh has missed a part of the vessel.
    constexpr double most_coarse_misfit = 0.25;
    /// Without the layers, whose cells are flat on purpose.
    constexpr double sliver_quality = 0.05;
    constexpr unsigned int n_attempts = 4;

    using SizeField = std::function<double(const Point &)>;

    double
    foresee_cells(const Surface &surface,
                  const LocalRadius &radius,
                  const SizeField &size,
                  const unsigned int n_layers)
    {
      double n_cells = 0;
      for (unsigned int t = 0; t < surface.triangles.size(); ++t)
        if (!surface.is_on_cap(t))
          {
            const Point place = surface.centre(t);
            const double edge = size(place);
            const double n_triangles =
              norm(surface.area_vector(t)) / (std::sqrt(3.) / 4 * edge * edge);
            // A tube has half its radius in volume for its area.
            n_cells +=
              n_triangles * (cells_per_layer * n_layers + 1.5 * radius.at(place) / edge);
          }
      return n_cells;
    }

    Point
    point_at(const delaunay::Place &place)
    {
      return {{place[0], place[1], place[2]}};
    }

    std::vector<delaunay::Place>
    places_of(const std::vector<Point> &points)
    {
      std::vector<delaunay::Place> places;
      places.reserve(points.size());
      for (const Point &point : points)
        places.push_back({point[0], point[1], point[2]});
      return places;
    }

    Mesh
    delaunay_mesh(const Surface &surface,
                  const std::vector<Polyline> &lines,
                  const SizeField &size,
                  const unsigned int seed)
    {
      delaunay::Bounds bounds;
      bounds.size = [&](const delaunay::Place &place) {
        return size(point_at(place));
      };
      // These give edges of about 1.
      bounds.facet_radius = 0.76;
      bounds.cell_radius = 0.82;
      // A polygon loses more area than a tube of triangles loses volume.
      bounds.line_edge = 0.75;
      bounds.facet_distance = 0.15;
      bounds.angle_by_moving = 12;
      bounds.angle_by_weighting = 25;
      delaunay::Domain domain{places_of(surface.points), surface.triangles, {}};
      std::transform(lines.begin(), lines.end(), std::back_inserter(domain.lines),
                     places_of);
      delaunay::Cells cells = delaunay::refine(domain, bounds, seed);
      Mesh mesh;
      for (const delaunay::Place &place : cells.vertices)
        mesh.vertices.push_back(point_at(place));
      mesh.cells = std::move(cells.corners);
      return mesh;
    }

    /// Ends a refinement that will not end by itself. Unlike a clock, a count of its
    /// questions does so at the same place on every machine.
    SizeField
    watched(const SizeField &size, const double n_cells, const std::string &source)
    {
      constexpr double most_per_cell = 40, most_at_one_place = 1000;
      return [=, n_left = most_per_cell * (n_cells + 1e4), n_here = 0,
              here = Point{}](const Point &point) mutable {
        const double edge = size(point);
        if (norm(point - here) > 0.01 * edge)
          {
            here = point;
            n_here = 0;
          }
        if (--n_left < 0 || ++n_here > most_at_one_place)
          throw InputError(fmt::format("{} cannot be filled with tetrahedra: they grow "
                                       "ever smaller at {}. Smooth the surface there.",
                                       source, format_point(point)));
        return edge;
      };
    }

    /// Each boundary triangle goes to the face that is nearest to its centre.
    void
    label_boundary(Mesh &mesh, const Surface &surface, const TriangleTree &tree)
    {
      mesh.source = surface.source;
      for (const Surface::Part &part : surface.parts)
        mesh.faces.push_back({part.name, part.number, false, {}, {}});
      for (const Triangle &triangle : boundary_triangles(mesh))
        {
          const Point centre =
            (1. / 3) * (mesh.vertices[triangle[0]] + mesh.vertices[triangle[1]] +
                        mesh.vertices[triangle[2]]);
          mesh.faces[surface.part_of[tree.nearest(centre).triangle]].triangles.push_back(
            triangle);
        }
    }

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

    double
    worst_quality(const Mesh &mesh)
    {
      double worst = 1;
      for (const Tetrahedron &cell : mesh.cells)
        worst = std::min(worst, cell_quality(mesh, cell));
      return worst;
    }

    /// A voxel's steps or noise would make every edge a feature, and a flap a tiny loop.
    bool
    are_sparse(const std::vector<Polyline> &lines, const SizeField &size)
    {
      return std::all_of(lines.begin(), lines.end(), [&](const Polyline &line) {
        double length = 0;
        for (std::size_t i = 1; i < line.size(); ++i)
          length += norm(line[i] - line[i - 1]);
        return length > (norm(line.back() - line[0]) > 0 ? 1 : 8) * size(line[0]);
      });
    }

    /// Tries until a mesh is good: without the creases, with other random numbers, finer.
    class Filler
    {
    public:
      Filler(const Surface &surface,
             const CellSize &cell_size,
             const unsigned int n_layers)
        : surface(surface)
        , cell_size(cell_size)
        , n_layers(n_layers)
        , caps(surface.cap_names())
        , tree(surface.points, surface.triangles)
        , radius(surface, tree)
      {
      }

      Mesh
      fill(const MeshingLimits &limits, Log &log)
      {
        for (unsigned int attempt = 0;; ++attempt)
          {
            const bool is_last = attempt + 1 == n_attempts;
            const double n_cells = foresee_cells(surface, radius, size, n_layers);
            const double seconds = limits.seconds_for(n_cells, surface.source);
            log.print(fmt::format("  Filling it with about {:.0f} cells",
                                  1000 * std::ceil(n_cells / 1000)));
            try
              {
                if (std::optional<Mesh> mesh =
                      try_to_fill(attempt, n_cells, seconds, is_last, log))
                  return std::move(*mesh);
              }
            catch (const InputError &error)
              {
                if (is_last)
                  throw;
                log.print(fmt::format("  Trying another way. {}", error.what()));
              }
          }
      }

    private:
      std::optional<Mesh>
      try_to_fill(const unsigned int attempt,
                  const double n_cells,
                  const double seconds,
                  const bool is_last,
                  Log &log)
      {
        std::vector<Polyline> lines = feature_lines(surface, attempt == 0);
        if (!are_sparse(lines, size))
          lines = feature_lines(surface, false);
        Mesh mesh = isolated(
          [&] {
            return delaunay_mesh(surface, lines, watched(size, n_cells, surface.source),
                                 attempt);
          },
          seconds, surface.source + " cannot be filled with tetrahedra",
          "Smooth the surface where it is rough or pinched, or raise Time limit.", &log);
        label_boundary(mesh, surface, tree);
        Log unheard;
        mesh = check_mesh(std::move(mesh), unheard);

        const auto [misfit, measure] = misfit_of(mesh, surface.as_mesh(), caps);
        const std::string remark =
          fmt::format("{} is {:.2g} % off that of the surface", measure, 100 * misfit);
        const bool is_meant_coarse = cell_size.per_radius < fitting_cells_per_radius;
        if (misfit > (is_meant_coarse || is_last ? most_coarse_misfit : most_misfit))
          {
            // The misfit falls with the square of the size.
            scale *= std::clamp(std::sqrt(0.8 * most_misfit / misfit), 0.7, 0.9);
            throw InputError(fmt::format("{}: in the mesh, {}. Raise Cells per radius.",
                                         surface.source, remark));
          }
        if (const double quality = worst_quality(mesh);
            quality < sliver_quality && !is_last)
          {
            log.print(fmt::format("  Trying another way, for a sliver of quality {:.2g}",
                                  quality));
            return std::nullopt;
          }

        if (n_layers > 0)
          log.print(fmt::format("  Adding {} wall layers", n_layers));
        mesh = check_mesh(with_layers(mesh, caps, n_layers), log);
        if (misfit > most_misfit)
          log.warn(fmt::format("{}: in the mesh, {}. Raise Cells per radius.",
                               surface.source, remark));
        else
          log.print("  The volume and the caps' areas fit: at worst, " + remark);
        return mesh;
      }

      const Surface &surface;
      const CellSize cell_size;
      const unsigned int n_layers;
      const std::set<std::string> caps;
      const TriangleTree tree;
      const LocalRadius radius;
      double scale = 1;
      const SizeField size = [this](const Point &point) {
        return std::min(cell_size.largest,
                        scale * radius.at(point) / cell_size.per_radius);
      };
    };
  } // namespace

  Mesh
  fill_surface(const Surface &surface,
               const CellSize &size,
               const unsigned int n_layers,
               const MeshingLimits &limits,
               Log &log)
  {
    return Filler(surface, size, n_layers).fill(limits, log);
  }
} // namespace hb_ns
