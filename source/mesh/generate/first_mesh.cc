#include "first_mesh.h"

#include "delaunay.h"
#include "feature_lines.h"
#include "mesh/check/cell_sides.h"
#include "mesh/check/check.h"
#include "mesh/geometry.h"
#include "mesh/isolated.h"
#include "mesh/surface/mend.h"
#include "mesh/surface/narrow_gaps.h"
#include "part_walls.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace hb_ns
{
  namespace
  {
    constexpr double first_cells_per_radius = 1.7;
    /// Of the volume. Beyond this, the mesh has missed a part of the vessel.
    constexpr double most_misfit = 0.2;

    using EdgeLength = std::function<double(const Point &)>;

    double
    foresee_cells(const Surface &surface,
                  const LocalRadius &radius,
                  const EdgeLength &size)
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
            n_cells += n_triangles * 1.5 * radius.at(place) / edge;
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
                  const EdgeLength &size,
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
      // Remeshing removes slivers faster, as long as they have a volume.
      bounds.angle_by_moving = 2;
      bounds.angle_by_weighting = 10;
      delaunay::Domain domain{places_of(surface.points), surface.triangles, {}};
      for (const Polyline &line : lines)
        {
          std::vector<delaunay::Place> &places = domain.lines.emplace_back();
          for (const unsigned int point : line)
            places.push_back(domain.points[point]);
        }
      delaunay::Cells cells = delaunay::refine(domain, bounds, seed);
      Mesh mesh;
      for (const delaunay::Place &place : cells.vertices)
        mesh.vertices.push_back(point_at(place));
      mesh.cells = std::move(cells.corners);
      return mesh;
    }

    /// Ends a refinement that will not end by itself. Unlike a clock, a count of its
    /// questions does so at the same place on every machine.
    EdgeLength
    watched(const EdgeLength &size, const double n_cells, const std::string &source)
    {
      // A box of one edge usually gets under 250.
      constexpr double most_per_cell = 40, most_in_one_box = 1500;
      return [=, n_left = most_per_cell * (n_cells + 1e4),
              n_in_box = std::map<std::array<double, 4>, unsigned int>()](
               const Point &point) mutable {
        const double edge = size(point), side = std::exp2(std::round(std::log2(edge)));
        const std::array box{side, std::floor(point[0] / side),
                             std::floor(point[1] / side), std::floor(point[2] / side)};
        if (--n_left < 0 || ++n_in_box[box] > most_in_one_box)
          throw InputError(fmt::format("{} cannot be filled with tetrahedra: they grow "
                                       "ever smaller at {}. Smooth the surface there.",
                                       source, format_point(point)));
        return edge;
      };
    }

    /// Each boundary triangle goes to the region that is nearest to its centre.
    void
    label_regions(Mesh &mesh, const BoundaryShape &shape, const TriangleTree &tree)
    {
      for (unsigned int region = 0; region < shape.regions.size(); ++region)
        mesh.faces.push_back({std::to_string(region), -1, false, {}, {}});
      for (const Triangle &triangle : boundary_triangles(mesh))
        mesh.faces[shape.region_of[tree.nearest(centre_of(mesh, triangle)).triangle]]
          .triangles.push_back(triangle);
    }

    /// What the mesh has missed of the surface; empty if it has not.
    std::string
    missed_part(const Mesh &mesh, const BoundaryShape &shape, const Surface &surface)
    {
      for (unsigned int t = 0; t < surface.triangles.size(); ++t)
        if (surface.is_on_cap(t) && mesh.faces[shape.region_of[t]].triangles.empty())
          return "the face '" + surface.parts[surface.part_of[t]].name + "'";
      const double misfit =
        std::abs(enclosed_volume(mesh) / enclosed_volume(surface.as_mesh()) - 1);
      return misfit > most_misfit ? fmt::format("{:.2g} % of the volume", 100 * misfit)
                                  : "";
    }

    /// A voxel's steps or noise would make every edge a feature, and a flap a tiny loop.
    bool
    are_sparse(const std::vector<Polyline> &lines,
               const Surface &surface,
               const EdgeLength &size)
    {
      return std::all_of(lines.begin(), lines.end(), [&](const Polyline &line) {
        double length = 0;
        for (std::size_t i = 1; i < line.size(); ++i)
          length += norm(surface.points[line[i]] - surface.points[line[i - 1]]);
        return length >
               (line.back() != line[0] ? 0.5 : 4) * size(surface.points[line[0]]);
      });
    }

    /// CGAL guards a cap's rim with balls of an edge's size, which must not reach another
    /// wall.
    EdgeLength
    shortened_at_tight_rims(const EdgeLength &size, const FirstMesh::Bounds &bounds)
    {
      const Surface &surface = bounds.surface;
      const Neighbours neighbours = neighbours_of(surface);
      std::vector<std::pair<Point, double>> tight;
      for (unsigned int t = 0; t < neighbours.size(); ++t)
        for (const unsigned int wall : neighbours[t])
          if (surface.is_on_cap(t) && !surface.is_on_cap(wall))
            {
              const Point place = surface.centre(wall),
                          normal = surface.area_vector(wall);
              if (const auto hit = bounds.tree.first_hit(place, normal, wall);
                  hit && hit->distance < 0.8 * size(place) &&
                  dot(surface.area_vector(hit->triangle), normal) < 0)
                tight.emplace_back(place,
                                   std::max(0.6 * hit->distance, 0.05 * size(place)));
            }
      return [size, tight](const Point &point) {
        double edge = size(point);
        for (const auto &[place, own] : tight)
          edge = std::min(edge, own + 0.4 * norm(point - place));
        return edge;
      };
    }

    /// Delaunay refinement tells two walls apart only by cells as small as their gap.
    /// `least_gap` is in radii.
    Surface
    eased(const FirstMesh::Bounds &given, const double least_gap, Log &log)
    {
      Surface surface = given.surface;
      constexpr double sharpest_crease = 70;
      mend_folds(surface, sharpest_crease, log);
      const std::vector<Point> before = surface.points;
      const FirstMesh::Bounds unfolded(surface);
      widen_narrow_gaps(surface, [&](const Point &point) {
        return least_gap * unfolded.radius.at(point);
      });
      double largest = 0;
      Point place = {};
      for (std::size_t v = 0; v < before.size(); ++v)
        if (const double shift = norm(surface.points[v] - before[v]); shift > largest)
          {
            largest = shift;
            place = before[v];
          }
      if (largest > 0)
        log.warn(fmt::format("{}: walls that nearly touch are moved apart; most at {}, "
                             "by {:.2g} % of the narrower vessel's radius.",
                             surface.source, format_point(place),
                             100 * largest / unfolded.radius.at(place)));
      mend_crossings(surface, log);
      return surface;
    }

    FirstMesh
    attempt_first_mesh(const std::shared_ptr<const FirstMesh::Bounds> &bounds,
                       const unsigned int attempt,
                       const MeshingLimits &limits,
                       Log &log)
    {
      // Further attempts are finer, with other random numbers and without the creases.
      const Surface &surface = bounds->surface;
      const double per_radius = first_cells_per_radius * std::pow(1.25, attempt);
      const EdgeLength size = shortened_at_tight_rims(
        [&](const Point &point) { return bounds->radius.at(point) / per_radius; },
        *bounds);
      std::vector<Polyline> lines = feature_lines(surface, attempt == 0);
      if (!are_sparse(lines, surface, size))
        lines = feature_lines(surface, false);
      const double n_cells = foresee_cells(surface, bounds->radius, size);
      Mesh mesh = isolated(
        [&] {
          return delaunay_mesh(surface, lines, watched(size, n_cells, surface.source),
                               attempt);
        },
        limits.seconds_for(n_cells), surface.source + " cannot be filled with tetrahedra",
        "Smooth the surface where it is rough or pinched, or raise Time limit.", &log);
      mesh.source = surface.source;
      split_shared_vertices(mesh);
      const auto shape = std::make_shared<BoundaryShape>(surface, lines);
      label_regions(mesh, *shape, bounds->tree);
      if (const std::string part = missed_part(mesh, *shape, surface); !part.empty())
        throw InputError(fmt::format(
          "{}: its mesh misses {}. Smooth the surface where it is rough or pinched.",
          surface.source, part));
      for (const Tetrahedron &cell : mesh.cells)
        if (!(signed_quality(mesh.corners(cell)) > 1e-6))
          throw InputError(
            fmt::format("{}: its mesh has a flat cell at {}. Smooth the surface there.",
                        surface.source, format_place(mesh, cell)));
      FirstMesh first{std::move(mesh), bounds, shape};
      return_stray_vertices(first);
      return first;
    }
  } // namespace

  FirstMesh::Bounds::Bounds(Surface given)
    : surface(std::move(given))
    , tree(surface.points, surface.triangles)
    , radius(surface, tree)
  {
  }

  FirstMesh
  first_mesh(const Surface &surface, const MeshingLimits &limits, Log &log)
  {
    const auto given = std::make_shared<const FirstMesh::Bounds>(surface);
    constexpr std::array least_gaps{0., 0.07, 0.14, 0.25};
    for (unsigned int attempt = 0;; ++attempt)
      try
        {
          Log changes;
          FirstMesh first = attempt_first_mesh(
            attempt == 0 ? given
                         : std::make_shared<const FirstMesh::Bounds>(
                             eased(*given, least_gaps[attempt], changes)),
            attempt, limits, log);
          for (const std::string &change : changes.warnings())
            log.warn(change);
          return first;
        }
      catch (const InputError &error)
        {
          if (attempt + 1 == least_gaps.size())
            throw;
          log.print(fmt::format("  Trying another way. {}", error.what()));
        }
  }
} // namespace hb_ns
