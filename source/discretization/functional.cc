#include "element.h"
#include "locator.h"
#include "spectral/time_grid.h"

#include <hb_ns/discretization/functional.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace hb_ns
{
  Waveform
  Functional::of(const PeriodicField &field) const
  {
    std::vector<Complex> series(field.n_harmonics);
    for (const auto &[vertex, component, weight] : terms)
      {
        AssertIndexRange(vertex, field.n_vertices());
        AssertIndexRange(component, field.n_components);
        for (unsigned int k = 0; k < field.n_harmonics; ++k)
          series[k] += weight * field(vertex, component, k);
      }
    return waveform_of(series, field.period);
  }

  Waveform
  MeshPoint::of(const PeriodicField &field, const unsigned int component) const
  {
    Functional value;
    for (unsigned int i = 0; i < 4; ++i)
      value.terms.push_back({corners[i], component, weights[i]});
    return value.of(field);
  }

  std::optional<MeshPoint>
  locate(const Point &point, const Mesh &mesh, const std::vector<Tetrahedron> &cells)
  {
    std::optional<MeshPoint> best;
    double best_depth = -Locator::reach;
    for (const Tetrahedron &cell : cells)
      {
        const std::array<Point, 4> gradients =
          cell_geometry(mesh.corners(cell)).gradients;
        MeshPoint place{cell, {}};
        for (unsigned int i = 0; i < 4; ++i)
          place.weights[i] = 1 + dot(gradients[i], point - mesh.vertices[cell[i]]);
        const double depth =
          *std::min_element(place.weights.begin(), place.weights.end());
        if (depth >= 0)
          return place;
        if (depth > best_depth)
          {
            best = place;
            best_depth = depth;
          }
      }
    if (best)
      {
        double sum = 0;
        for (double &weight : best->weights)
          sum += weight = std::max(weight, 0.);
        for (double &weight : best->weights)
          weight /= sum;
      }
    return best;
  }

  std::vector<double>
  vertex_volumes(const Mesh &mesh)
  {
    std::vector<double> volumes(mesh.vertices.size());
    for (const Tetrahedron &cell : mesh.cells)
      {
        const double quarter = mesh.volume(cell) / 4;
        for (const unsigned int vertex : cell)
          volumes[vertex] += quarter;
      }
    return volumes;
  }

  PeriodicField
  restricted(const PeriodicField &field, const std::vector<unsigned int> &vertices)
  {
    PeriodicField part{field.period, field.n_components, field.n_harmonics, {}};
    const std::size_t size = field.n_components * field.n_harmonics;
    part.coefficients.reserve(vertices.size() * size);
    for (const unsigned int vertex : vertices)
      part.coefficients.insert(part.coefficients.end(), &field(vertex, 0, 0),
                               &field(vertex, 0, 0) + size);
    return part;
  }
} // namespace hb_ns
