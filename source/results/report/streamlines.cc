#include "streamlines.h"

#include "equations/cell_integral.h"
#include "mesh/distribute/distributed_mesh.h"
#include "results/plugins/faces.h"

#include <algorithm>
#include <random>

namespace hb_ns
{
  StreamlineTracer::StreamlineTracer(const ResultInput &input)
    : input(input)
    , cells_around(cells_around_vertices(input.mesh.cells, input.mesh.vertices.size()))
  {
  }

  std::optional<MeshPoint>
  StreamlineTracer::walk_to(const Point &point, unsigned int &cell) const
  {
    const Mesh &mesh = input.mesh;
    for (unsigned int n_crossed = 0; n_crossed < 50; ++n_crossed)
      {
        MeshPoint place{mesh.cells[cell], {}};
        const auto gradients = cell_geometry(mesh.corners(place.corners)).gradients;
        for (unsigned int i = 0; i < 4; ++i)
          place.weights[i] =
            1 + dot(gradients[i], point - mesh.vertices[place.corners[i]]);
        const unsigned int behind =
          std::min_element(place.weights.begin(), place.weights.end()) -
          place.weights.begin();
        if (place.weights[behind] > -1e-9)
          return place;

        const auto side = [&](const unsigned int i) {
          return place.corners[(behind + i) % 4];
        };
        const Graph::Row candidates = cells_around[side(1)];
        const unsigned int *const next = std::find_if(
          candidates.begin(), candidates.end(), [&](const unsigned int other) {
            const Tetrahedron &corners = mesh.cells[other];
            return other != cell &&
                   std::count(corners.begin(), corners.end(), side(2)) +
                       std::count(corners.begin(), corners.end(), side(3)) ==
                     2;
          });
        if (next == candidates.end())
          break;
        cell = *next;
      }
    return std::nullopt;
  }

  std::vector<MeshPoint>
  StreamlineTracer::follow(const std::vector<double> &values,
                           Point point,
                           unsigned int cell,
                           const unsigned int most_points) const
  {
    const auto direction_at = [&](const MeshPoint &place) {
      const Point velocity = velocity_at(place, values);
      return (1 / (norm(velocity) + std::numeric_limits<float>::min())) * velocity;
    };
    // The midpoint rule, with steps of about a cell. Every other one is kept.
    std::vector<MeshPoint> places;
    std::optional<MeshPoint> place = walk_to(point, cell);
    for (unsigned int step = 0; place && places.size() < most_points; ++step)
      {
        if (step % 2 == 0)
          places.push_back(*place);
        const double length = 2 * std::cbrt(input.mesh.volume(place->corners));
        if ((place = walk_to(point + (length / 2) * direction_at(*place), cell)))
          {
            point += length * direction_at(*place);
            place = walk_to(point, cell);
          }
      }
    return places;
  }

  std::vector<StreamlineTracer::Line>
  StreamlineTracer::trace(const std::vector<double> &values,
                          const unsigned int n_lines,
                          const unsigned int most_points) const
  {
    const Mesh &mesh = input.mesh;
    const auto inflow = [&](const Triangle &triangle) {
      return std::max(
        0., -dot(mesh.area_vector(triangle),
                 velocity_at(
                   {{triangle[0], triangle[1], triangle[2], triangle[0]}, {1, 1, 1, 0}},
                   values)));
    };
    double total = 0;
    for (const unsigned int face : open_faces(input))
      for (const Triangle &triangle : mesh.faces[face].triangles)
        total += inflow(triangle);

    // Each line carries the same flow.
    std::vector<Line> lines;
    std::mt19937 generator(1);
    double due = 0.5;
    for (const unsigned int face : open_faces(input))
      for (std::size_t t = 0; t < mesh.faces[face].triangles.size() && total > 0; ++t)
        for (due += n_lines * inflow(mesh.faces[face].triangles[t]) / total; due >= 1;
             due -= 1)
          {
            const unsigned int cell = mesh.faces[face].cells[t];
            const Triangle &triangle = mesh.faces[face].triangles[t];
            Point sum{};
            double weights = 0;
            for (const unsigned int vertex : mesh.cells[cell])
              {
                const double weight =
                  std::count(triangle.begin(), triangle.end(), vertex) > 0
                    ? 0.1 + 1. * generator() / std::mt19937::max()
                    : 0.01;
                sum += weight * mesh.vertices[vertex];
                weights += weight;
              }
            lines.push_back(
              {face, follow(values, (1 / weights) * sum, cell, most_points)});
          }
    return lines;
  }
} // namespace hb_ns
