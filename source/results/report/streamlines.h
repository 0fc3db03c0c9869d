#pragma once

#include "base/graph.h"

#include <hb_ns/results/result.h>
#include <hb_ns/results/sampling.h>

namespace hb_ns
{
  /// Follows the velocity of one instant from cell to cell, so it needs no search tree.
  class StreamlineTracer
  {
  public:
    struct Line
    {
      /// The face at which it starts.
      unsigned int inlet;
      std::vector<MeshPoint> places;
    };

    explicit StreamlineTracer(const ResultInput &input);

    /// About `n_lines`, from where the flow enters. `values` are velocity and pressure by
    /// vertex.
    std::vector<Line>
    trace(const std::vector<double> &values,
          unsigned int n_lines,
          unsigned int most_points) const;

  private:
    /// Walks from `cell` to the one that holds the point. Nothing if the way leaves the
    /// mesh.
    std::optional<MeshPoint>
    walk_to(const Point &point, unsigned int &cell) const;

    std::vector<MeshPoint>
    follow(const std::vector<double> &values,
           Point point,
           unsigned int cell,
           unsigned int most_points) const;

    const ResultInput &input;
    const Graph cells_around;
  };

  /// A component of values with `n_components` at each vertex.
  inline double
  value_at(const MeshPoint &place,
           const std::vector<double> &values,
           const std::size_t n_components = 1,
           const std::size_t component = 0)
  {
    double sum = 0;
    for (unsigned int i = 0; i < 4; ++i)
      sum += place.weights[i] * values[place.corners[i] * n_components + component];
    return sum;
  }

  inline Point
  velocity_at(const MeshPoint &place, const std::vector<double> &values)
  {
    return {{value_at(place, values, 4, 0), value_at(place, values, 4, 1),
             value_at(place, values, 4, 2)}};
  }

  inline Point
  position_of(const MeshPoint &place, const Mesh &mesh)
  {
    Point sum{};
    for (unsigned int i = 0; i < 4; ++i)
      sum += place.weights[i] * mesh.vertices[place.corners[i]];
    return sum;
  }
} // namespace hb_ns
