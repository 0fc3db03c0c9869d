#include "delaunay.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Mesh_complex_3_in_triangulation_3.h>
#include <CGAL/Mesh_criteria_3.h>
#include <CGAL/Mesh_triangulation_3.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Polyhedral_mesh_domain_with_features_3.h>
#include <CGAL/make_mesh_3.h>

#include <unordered_map>

namespace hb_ns::delaunay
{
  namespace
  {
    using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
    using Polyhedron = CGAL::Mesh_polyhedron_3<Kernel>::type;
    using Polyhedral = CGAL::Polyhedral_mesh_domain_with_features_3<Kernel>;
    using Triangulation = CGAL::Mesh_triangulation_3<Polyhedral>::type;
    using Complex3 = CGAL::Mesh_complex_3_in_triangulation_3<Triangulation,
                                                             Polyhedral::Corner_index,
                                                             Polyhedral::Curve_index>;
    using Criteria = CGAL::Mesh_criteria_3<Triangulation>;
  } // namespace
} // namespace hb_ns::delaunay

/// When it fails, CGAL would write its mesh into the user's working directory.
template <>
void
CGAL::dump_c3t3(const hb_ns::delaunay::Complex3 &,
                std::string) // NOLINT(performance-unnecessary-value-param)
{
}

namespace hb_ns::delaunay
{
  namespace
  {
    struct ScaledSize
    {
      using FT = double;
      using Point_3 = Kernel::Point_3;
      using Index = Polyhedral::Index;

      double
      operator()(const Point_3 &point, int, const Index &) const
      {
        return factor * (*size)({{point.x(), point.y(), point.z()}});
      }

      const std::function<double(const Place &)> *size;
      double factor;
    };

    std::vector<Kernel::Point_3>
    cgal_points(const std::vector<Place> &points)
    {
      std::vector<Kernel::Point_3> converted;
      converted.reserve(points.size());
      for (const Place &point : points)
        converted.emplace_back(point[0], point[1], point[2]);
      return converted;
    }

    Polyhedron
    polyhedron_of(const Domain &surface)
    {
      std::vector<Kernel::Point_3> points = cgal_points(surface.points);
      std::vector<std::array<std::size_t, 3>> triangles;
      triangles.reserve(surface.triangles.size());
      for (const auto &[a, b, c] : surface.triangles)
        triangles.push_back({a, b, c});
      // This doubles the points in which the surface touches itself.
      CGAL::Polygon_mesh_processing::orient_polygon_soup(points, triangles);
      Polyhedron polyhedron;
      CGAL::Polygon_mesh_processing::polygon_soup_to_polygon_mesh(points, triangles,
                                                                  polyhedron);
      return polyhedron;
    }

    Cells
    cells_of(const Complex3 &complex)
    {
      Cells mesh;
      std::unordered_map<Triangulation::Vertex_handle, unsigned int> numbers;
      for (auto cell = complex.cells_in_complex_begin();
           cell != complex.cells_in_complex_end(); ++cell)
        {
          auto &corners = mesh.corners.emplace_back();
          for (int i = 0; i < 4; ++i)
            {
              const auto [entry, is_new] =
                numbers.emplace(cell->vertex(i), mesh.vertices.size());
              corners[i] = entry->second;
              if (const auto &point = cell->vertex(i)->point(); is_new)
                mesh.vertices.push_back({{point.x(), point.y(), point.z()}});
            }
        }
      return mesh;
    }
  } // namespace

  Cells
  refine(const Domain &domain, const Bounds &bounds, const unsigned int seed)
  {
    CGAL::get_default_random() = CGAL::Random(seed);
    Polyhedral polyhedral(polyhedron_of(domain), &CGAL::get_default_random());
    std::vector<std::vector<Kernel::Point_3>> features(domain.lines.size());
    std::transform(domain.lines.begin(), domain.lines.end(), features.begin(),
                   cgal_points);
    polyhedral.add_features(features.begin(), features.end());

    constexpr double least_facet_angle = 28, most_radius_per_edge = 2;
    const auto scaled = [&](const double factor) {
      return ScaledSize{&bounds.size, factor};
    };
    const Criteria criteria(
      Criteria::Edge_criteria(scaled(bounds.line_edge)),
      Criteria::Facet_criteria(least_facet_angle, scaled(bounds.facet_radius),
                               scaled(bounds.facet_distance)),
      Criteria::Cell_criteria(most_radius_per_edge, scaled(bounds.cell_radius)));

    // A time limit on removing slivers would make the mesh depend on the machine.
    namespace parameters = CGAL::parameters;
    return cells_of(CGAL::make_mesh_3<Complex3>(
      polyhedral, criteria, parameters::manifold(),
      parameters::perturb(parameters::time_limit = 0,
                          parameters::sliver_bound = bounds.angle_by_moving),
      parameters::exude(parameters::time_limit = 0,
                        parameters::sliver_bound = bounds.angle_by_weighting)));
  }
} // namespace hb_ns::delaunay
