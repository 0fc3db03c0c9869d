#include "first_mesh.h"

#include "delaunay.h"
#include "feature_lines.h"
#include "mesh/check/cell_sides.h"
#include "mesh/check/check.h"
#include "mesh/geometry.h"
#include "mesh/isolated.h"
#include "mesh/surface/mend.h"
#include "mesh/surface/narrow_gaps.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    constexpr double first_cells_per_radius = 1.7;
    /// Of the volume. Beyond this, the mesh has missed a part of the vessel.
    constexpr double most_misfit = 0.2;
    constexpr unsigned int n_attempts = 4;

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
      constexpr double most_per_cell = 40, most_at_one_place = 1000,
                       most_in_one_box = 20000;
      return [=, n_left = most_per_cell * (n_cells + 1e4), n_here = 0, here = Point{},
              n_in_box = std::map<std::array<double, 4>, unsigned int>()](
               const Point &point) mutable {
        const double edge = size(point), side = std::exp2(std::round(std::log2(edge)));
        if (norm(point - here) > 0.01 * edge)
          {
            here = point;
            n_here = 0;
          }
        const std::array box{side, std::floor(point[0] / side),
                             std::floor(point[1] / side), std::floor(point[2] / side)};
        if (getenv("DBG"))
          {
            static unsigned top = 250;
            if (n_in_box[box] > top)
              {
                fprintf(stderr, "box %u at %s edge %g\n", top,
                        format_point(point).c_str(), edge);
                top *= 2;
              }
          }
        if (--n_left < 0 || ++n_here > most_at_one_place ||
            ++n_in_box[box] > most_in_one_box)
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

    /// A surface, and the shape that refers to it.
    struct EasedSurface
    {
      /// Delaunay refinement tells two walls apart only by cells as small as their gap.
      EasedSurface(const Surface &given, const EdgeLength &size, const double least_gap)
        : surface(given)
      {
        if (least_gap == 0)
          return;
        widen_narrow_gaps(surface,
                          [&](const Point &point) { return least_gap * size(point); });
        for (std::size_t v = 0; v < given.points.size(); ++v)
          if (const double shift = norm(surface.points[v] - given.points[v]);
              shift > largest_shift)
            {
              largest_shift = shift;
              place = given.points[v];
            }
        Log unheard;
        mend_crossings(surface, unheard);
      }

      Surface surface;
      std::optional<BoundaryShape> shape;
      double largest_shift = 0;
      Point place = {};
    };
  } // namespace

  FirstMesh
  first_mesh(const Surface &given,
             const LocalRadius &radius,
             const MeshingLimits &limits,
             Log &log)
  {
    double per_radius = first_cells_per_radius;
    const EdgeLength size = [&](const Point &point) {
      return radius.at(point) / per_radius;
    };
    // Further attempts widen ever wider gaps. They are finer, with other random numbers
    // and without the creases.
    constexpr std::array<double, n_attempts> least_gaps{0, 0.15, 0.35, 0.7};
    for (unsigned int attempt = 0;; ++attempt, per_radius *= 1.25)
      try
        {
          const auto eased =
            std::make_shared<EasedSurface>(given, size, least_gaps[attempt]);
          const Surface &surface = eased->surface;
          std::vector<Polyline> lines = feature_lines(surface, attempt == 0);
          if (!are_sparse(lines, surface, size))
            lines = feature_lines(surface, false);
          const double n_cells = foresee_cells(surface, radius, size);
          Mesh mesh = isolated(
            [&] {
              return delaunay_mesh(surface, lines, watched(size, n_cells, surface.source),
                                   attempt);
            },
            limits.seconds_for(n_cells),
            surface.source + " cannot be filled with tetrahedra",
            "Smooth the surface where it is rough or pinched, or raise Time limit.",
            &log);
          mesh.source = surface.source;
          const std::shared_ptr<const BoundaryShape> shape(
            eased, &eased->shape.emplace(surface, lines));
          label_regions(mesh, *shape, TriangleTree(surface.points, surface.triangles));
          if (const std::string part = missed_part(mesh, *shape, surface); !part.empty())
            throw InputError(fmt::format(
              "{}: its mesh misses {}. Smooth the surface where it is rough or pinched.",
              surface.source, part));
          for (const Tetrahedron &cell : mesh.cells)
            if (!(signed_quality(mesh.corners(cell)) > 1e-6))
              throw InputError(fmt::format(
                "{}: its mesh has a flat cell at {}. Smooth the surface there.",
                surface.source, format_place(mesh, cell)));
          if (eased->largest_shift > 0)
            log.warn(fmt::format("{}: gaps or creases that are too narrow to mesh are "
                                 "widened. The wall moves most at {}, "
                                 "by {:.2g} % of the radius.",
                                 surface.source, format_point(eased->place),
                                 100 * eased->largest_shift / radius.at(eased->place)));
          return {std::move(mesh), shape};
        }
      catch (const InputError &error)
        {
          if (attempt + 1 == n_attempts)
            throw;
          log.print(fmt::format("  Trying another way. {}", error.what()));
        }
  }
} // namespace hb_ns
