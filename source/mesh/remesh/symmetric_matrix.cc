#include "symmetric_matrix.h"

#include <Eigen/Eigenvalues>

namespace hb_ns
{
  PrincipalAxes::PrincipalAxes(const SymmetricMatrix &m)
  {
    Eigen::Matrix3d full;
    full << m.xx, m.xy, m.xz, m.xy, m.yy, m.yz, m.xz, m.yz, m.zz;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(full);
    for (unsigned int i = 0; i < 3; ++i)
      {
        values[i] = solver.eigenvalues()[i];
        for (unsigned int d = 0; d < 3; ++d)
          directions[i][d] = solver.eigenvectors()(d, i);
      }
  }

  SymmetricMatrix
  PrincipalAxes::matrix() const
  {
    SymmetricMatrix sum;
    for (unsigned int i = 0; i < 3; ++i)
      sum += values[i] * SymmetricMatrix::outer(directions[i], directions[i]);
    return sum;
  }

  SymmetricMatrix
  with_eigenvalues(const SymmetricMatrix &matrix,
                   const std::function<double(double)> &change)
  {
    PrincipalAxes axes(matrix);
    for (double &value : axes.values)
      value = change(value);
    return axes.matrix();
  }

  SymmetricMatrix
  finer_of(const SymmetricMatrix &a, const SymmetricMatrix &b)
  {
    return a + with_eigenvalues(b + -1 * a,
                                [](const double excess) { return std::max(excess, 0.); });
  }

  SymmetricMatrix
  within_plane(const SymmetricMatrix &matrix, const Point &normal)
  {
    return matrix + -2 * SymmetricMatrix::outer(matrix.times(normal), normal) +
           matrix.along(normal) * SymmetricMatrix::outer(normal, normal);
  }
} // namespace hb_ns
