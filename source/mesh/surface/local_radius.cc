#include "local_radius.h"

#include "mend.h"
#include "rim.h"

#include <algorithm>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// How fast the radius may grow with the distance.
    constexpr double steepest_growth = 0.6;

    double
    median_of(std::vector<double> values)
    {
      const auto middle = values.begin() + values.size() / 2;
      std::nth_element(values.begin(), middle, values.end());
      return *middle;
    }

    /// Takes samples on the wall, about half a radius apart, however fine its triangles.
    class RadiusSampler
    {
    public:
      RadiusSampler(const Surface &surface, const TriangleTree &tree)
        : surface(surface)
        , tree(tree)
      {
        double area = 0, volume = 0;
        for (unsigned int t = 0; t < surface.triangles.size(); ++t)
          {
            area += norm(surface.area_vector(t));
            volume +=
              dot(surface.centre(t) - surface.centre(0), surface.area_vector(t)) / 3;
          }
        typical_radius = 2 * volume / area;

        const double least_height = surface.negligible_height();
        for (unsigned int t = 0; t < surface.triangles.size(); ++t)
          if (!surface.is_on_cap(t) && surface.height(t) > least_height)
            {
              const auto [a, b, c] = surface.triangles[t];
              sample({surface.points[a], surface.points[b], surface.points[c]}, t);
            }
        if (places.empty())
          {
            places = {surface.centre(0)};
            radii = {typical_radius};
          }
      }

      std::vector<Point> places;
      std::vector<double> radii;

    private:
      /// Nothing if the ray leaves by a cap, only grazes a wall, or crosses a crease.
      std::optional<double>
      half_way(const Point &start, const Point &direction, const unsigned int own) const
      {
        const auto hit = tree.first_hit(start, direction, own);
        if (!hit || surface.is_on_cap(hit->triangle))
          return std::nullopt;
        const Triangle &near = surface.triangles[own],
                       &far = surface.triangles[hit->triangle];
        if (std::find_first_of(near.begin(), near.end(), far.begin(), far.end()) !=
            near.end())
          return std::nullopt;
        const Point normal = surface.area_vector(hit->triangle);
        if (dot(normal, direction) < 0.3 * norm(normal) * norm(direction))
          return std::nullopt;
        // A wedge would ask for ever smaller cells.
        return std::max(hit->distance / 2, 0.02 * typical_radius);
      }

      bool
      is_first_in_its_box(const Point &place, const double radius)
      {
        const double side = std::exp2(std::round(std::log2(radius / 2)));
        return boxes
          .insert({side, std::floor(place[0] / side), std::floor(place[1] / side),
                   std::floor(place[2] / side)})
          .second;
      }

      [[noreturn]] void
      refuse_sheet() const
      {
        require_no_crossing(surface, "Part the vessels there, or segment it again.");
        throw InputError(surface.source +
                         " is mostly a sheet without thickness once its openings are "
                         "closed, and no vessel. "
                         "Check that it has the whole wall, or segment it again.");
      }

      void
      sample(const std::array<Point, 3> &corners, const unsigned int triangle)
      {
        // Each sample stands for several cells, so no mesh could follow more.
        if (!(typical_radius > 0) ||
            ++n_samples > 200'000 + 20 * surface.triangles.size())
          refuse_sheet();
        const Point place = (1. / 3) * (corners[0] + corners[1] + corners[2]);
        const Point normal = surface.area_vector(triangle);
        const Point inwards = (-1 / norm(normal)) * normal;
        const std::optional<double> radius = half_way(place, inwards, triangle);
        if (radius && is_first_in_its_box(place, *radius))
          {
            // A single ray can run down a branch.
            std::vector<double> found{*radius};
            for (const Point &axis : axes_across(inwards))
              for (const double tilt : {-0.2, 0.2})
                if (const auto other = half_way(place, inwards + tilt * axis, triangle))
                  found.push_back(*other);
            places.push_back(place);
            radii.push_back(median_of(found));
          }

        if (const auto halves = halved(corners, radius.value_or(typical_radius)))
          for (const auto &half : *halves)
            sample(half, triangle);
      }

      const Surface &surface;
      const TriangleTree &tree;
      /// That of a tube with the same volume and area.
      double typical_radius;
      std::size_t n_samples = 0;
      std::set<std::array<double, 4>> boxes;
    };
  } // namespace

  LocalRadius::LocalRadius(const Surface &surface, const TriangleTree &tree)
  {
    const RadiusSampler sampler(surface, tree);
    places = sampler.places;
    samples.emplace(places);
    for (const Point &place : places)
      {
        std::vector<double> nearby;
        for (const unsigned int other : samples->nearest(place, 9))
          nearby.push_back(sampler.radii[other]);
        radii.push_back(median_of(nearby));
      }

    // A cap needs its share of cells, however short the vessel behind it is.
    const Neighbours neighbours = neighbours_of(surface);
    for (const Piece &piece : pieces_of(surface, neighbours, true))
      if (surface.is_on_cap(piece[0]) || is_flat(surface, piece))
        for (const Rim &rim : rims_around(surface, neighbours, piece))
          for (std::size_t i = 0; i < rim.vertices.size();
               i += 1 + rim.vertices.size() / 12)
            if (const Point &place = surface.points[rim.vertices[i]];
                rim.radius() < radii[samples->nearest(place, 1)[0]] &&
                rim.roundness() > 0.3)
              {
                places.push_back(place);
                radii.push_back(rim.radius());
              }
    samples.emplace(places);

    graded_radii = radii;
    for (unsigned int s = 0; s < places.size(); ++s)
      for (const unsigned int other :
           samples->within(places[s], radii[s] / steepest_growth))
        graded_radii[s] =
          std::min(graded_radii[s],
                   radii[other] + steepest_growth * norm(places[other] - places[s]));
  }

  double
  LocalRadius::at(const Point &point) const
  {
    const unsigned int s = samples->nearest(point, 1)[0];
    const double own = radii[s];
    // The distance along the wall to a sample should not count.
    const double depth = std::max(0., norm(point - places[s]) - 0.3 * graded_radii[s]);
    // No vessel is narrower than a point is deep in it.
    return std::min(std::max(own, depth), graded_radii[s] + steepest_growth * depth);
  }
} // namespace hb_ns
