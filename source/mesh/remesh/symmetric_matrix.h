#pragma once

#include <hb_ns/base/vector3.h>

#include <functional>

namespace hb_ns
{
  /**
   * A Hessian, or the sizes that cells should have: an edge e has the right length if
   * e . M e = 1. Unlike deal.II's SymmetricTensor it costs nothing to compile.
   */
  struct SymmetricMatrix
  {
    double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;

    static SymmetricMatrix
    isotropic(const double value)
    {
      return {value, value, value, 0, 0, 0};
    }

    /// The symmetric part of a b^T.
    static SymmetricMatrix
    outer(const Point &a, const Point &b)
    {
      return {a[0] * b[0],
              a[1] * b[1],
              a[2] * b[2],
              (a[0] * b[1] + a[1] * b[0]) / 2,
              (a[0] * b[2] + a[2] * b[0]) / 2,
              (a[1] * b[2] + a[2] * b[1]) / 2};
    }

    Point
    times(const Point &v) const
    {
      return {{xx * v[0] + xy * v[1] + xz * v[2], xy * v[0] + yy * v[1] + yz * v[2],
               xz * v[0] + yz * v[1] + zz * v[2]}};
    }

    /// v . M v.
    double
    along(const Point &v) const
    {
      return dot(v, times(v));
    }

    /// M M.
    SymmetricMatrix
    squared() const
    {
      const Point x{{xx, xy, xz}}, y{{xy, yy, yz}}, z{{xz, yz, zz}};
      return {dot(x, x), dot(y, y), dot(z, z), dot(x, y), dot(x, z), dot(y, z)};
    }

    /// The inverse times the determinant.
    SymmetricMatrix
    adjugate() const
    {
      return {yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
              xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz};
    }

    double
    determinant() const
    {
      const SymmetricMatrix cofactors = adjugate();
      return xx * cofactors.xx + xy * cofactors.xy + xz * cofactors.xz;
    }

    friend SymmetricMatrix
    operator+(const SymmetricMatrix &a, const SymmetricMatrix &b)
    {
      return {a.xx + b.xx, a.yy + b.yy, a.zz + b.zz,
              a.xy + b.xy, a.xz + b.xz, a.yz + b.yz};
    }

    friend SymmetricMatrix
    operator*(const double factor, const SymmetricMatrix &a)
    {
      return {factor * a.xx, factor * a.yy, factor * a.zz,
              factor * a.xy, factor * a.xz, factor * a.yz};
    }

    SymmetricMatrix &
    operator+=(const SymmetricMatrix &other)
    {
      return *this = *this + other;
    }
  };

  /// A symmetric matrix by its principal axes.
  struct PrincipalAxes
  {
    explicit PrincipalAxes(const SymmetricMatrix &matrix);

    SymmetricMatrix
    matrix() const;

    /// Ascending, until someone changes them.
    std::array<double, 3> values;
    std::array<Point, 3> directions;
  };

  SymmetricMatrix
  with_eigenvalues(const SymmetricMatrix &matrix,
                   const std::function<double(double)> &change);

  /// The sizes that are no larger than those of either, in any direction.
  SymmetricMatrix
  finer_of(const SymmetricMatrix &a, const SymmetricMatrix &b);

  /// The part that acts within the plane of a unit `normal`.
  SymmetricMatrix
  within_plane(const SymmetricMatrix &matrix, const Point &normal);
} // namespace hb_ns
