#pragma once

#include "base/simd/dual.h"
#include "base/simd/pack.h"

#include <hb_ns/base/vector3.h>

#include <array>

/// @file The linear tetrahedron: its geometry, its quadrature and its gradients.

namespace hb_ns
{
  /// Entry [i][j] of a gradient is the derivative of component i along j.
  template <typename Number>
  using Matrix3 = Vector3<Vector3<Number>>;

  template <typename Entry, typename Number>
  Vector3<Number>
  product(const Matrix3<Entry> &matrix, const Vector3<Number> &vector)
  {
    return {{dot(matrix[0], vector), dot(matrix[1], vector), dot(matrix[2], vector)}};
  }

  /// The metric G = 3/4 sum_a grad N_a grad N_a^T of a cell, which no vertex order
  /// changes.
  template <typename Real>
  struct Metric
  {
    Matrix3<Real> tensor;
    /// G : G.
    Real norm_squared;
  };

  /// A linear tetrahedron, or one in each lane.
  template <typename Real>
  struct CellGeometry
  {
    /// grad N_a.
    std::array<Vector3<Real>, 4> gradients;
    Real volume;
    Metric<Real> metric;
  };

  /// The geometry of the cell with these three edges from its first vertex.
  template <typename Real>
  CellGeometry<Real>
  cell_geometry(const Matrix3<Real> &edges)
  {
    using Scalar = typename ScalarOf<Real>::Type;
    const Real determinant = dot(edges[0], cross(edges[1], edges[2]));
    const Real inverse = Scalar(1) / determinant;

    CellGeometry<Real> cell;
    auto &gradients = cell.gradients;
    for (unsigned int a = 0; a < 3; ++a)
      gradients[a + 1] = inverse * cross(edges[(a + 1) % 3], edges[(a + 2) % 3]);
    gradients[0] = -(gradients[1] + gradients[2] + gradients[3]);
    cell.volume = Scalar(1. / 6) * determinant;

    Matrix3<Real> &g = cell.metric.tensor;
    for (unsigned int i = 0; i < 3; ++i)
      g[i] =
        Scalar(0.75) * (gradients[0][i] * gradients[0] + gradients[1][i] * gradients[1] +
                        gradients[2][i] * gradients[2] + gradients[3][i] * gradients[3]);
    cell.metric.norm_squared = dot(g[0], g[0]) + dot(g[1], g[1]) + dot(g[2], g[2]);
    return cell;
  }

  inline CellGeometry<double>
  cell_geometry(const std::array<Point, 4> &corners)
  {
    return cell_geometry<double>(
      {{corners[1] - corners[0], corners[2] - corners[0], corners[3] - corners[0]}});
  }

  template <typename Value>
  using AtCorners = std::array<Value, 4>;

  /// The fields at a cell's vertices, or the rows that their test functions w, q and H w
  /// give.
  template <typename Number>
  struct CellValues
  {
    AtCorners<Vector3<Number>> velocity;
    AtCorners<Number> pressure;
    AtCorners<Vector3<Number>> acceleration;
  };

  /// In the four-point rule, N_a is `everywhere` at each point and `extra` more at point
  /// a.
  namespace four_point_rule
  {
    inline constexpr double everywhere = 0.1381966011250105;
    inline constexpr double extra = 1 - 4 * everywhere;

    /// Takes values at the vertices to the points, and terms at the points to the
    /// vertices.
    template <typename Scalar, typename Value>
    AtCorners<Value>
    spread(const AtCorners<Value> &values)
    {
      const Value common =
        Scalar(everywhere) * ((values[0] + values[1]) + (values[2] + values[3]));
      return {common + Scalar(extra) * values[0], common + Scalar(extra) * values[1],
              common + Scalar(extra) * values[2], common + Scalar(extra) * values[3]};
    }
  } // namespace four_point_rule

  template <typename Scalar, typename Value>
  Value
  at_centre(const AtCorners<Value> &values)
  {
    return Scalar(0.25) * ((values[0] + values[1]) + (values[2] + values[3]));
  }

  /// Differences come first, so that a high level costs no digits.
  template <typename Real, typename Number>
  Vector3<Number>
  gradient(const CellGeometry<Real> &cell, const AtCorners<Number> &values)
  {
    const Vector3<Number> rises{
      {values[1] - values[0], values[2] - values[0], values[3] - values[0]}};
    Vector3<Number> result;
    for (unsigned int j = 0; j < 3; ++j)
      result[j] = dot(
        Vector3<Real>{{cell.gradients[1][j], cell.gradients[2][j], cell.gradients[3][j]}},
        rises);
    return result;
  }

  template <typename Real, typename Number>
  Matrix3<Number>
  gradient(const CellGeometry<Real> &cell, const AtCorners<Vector3<Number>> &values)
  {
    Matrix3<Number> result;
    for (unsigned int i = 0; i < 3; ++i)
      result[i] = gradient(
        cell, AtCorners<Number>{values[0][i], values[1][i], values[2][i], values[3][i]});
    return result;
  }
} // namespace hb_ns
