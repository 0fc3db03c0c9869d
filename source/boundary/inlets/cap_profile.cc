#include "cap_profile.h"

#include <Eigen/SparseCholesky>

namespace hb_ns
{
  std::vector<Complex>
  developed_profile(const Patch &cap,
                    const std::vector<bool> &fixed,
                    const double frequency_over_viscosity)
  {
    // With u = x + i y the system (K + i M) u = b is [K, -M; -M, -K] [x; y] = [b; 0],
    // which is symmetric and needs no pivoting.
    const int n = cap.points.size();
    std::vector<Eigen::Triplet<double>> entries;
    const auto add_stiffness = [&](const int row, const int column, const double value) {
      entries.emplace_back(row, column, value);
      entries.emplace_back(n + row, n + column, -value);
    };

    for (const Triangle &triangle : cap.triangles)
      {
        std::array<Point, 3> opposite_edges;
        for (unsigned int i = 0; i < 3; ++i)
          opposite_edges[i] =
            cap.points[triangle[(i + 1) % 3]] - cap.points[triangle[(i + 2) % 3]];
        const double area = norm(cap.area_vector(triangle));
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int j = 0; j < 3; ++j)
            if (!fixed[triangle[i]] && !fixed[triangle[j]])
              add_stiffness(triangle[i], triangle[j],
                            dot(opposite_edges[i], opposite_edges[j]) / (4 * area));
      }

    // The mass is lumped, so that a Stokes layer thinner than a cell does not oscillate.
    Eigen::VectorXd load = Eigen::VectorXd::Zero(2 * n);
    for (int v = 0; v < n; ++v)
      if (fixed[v])
        add_stiffness(v, v, 1);
      else
        {
          load[v] = cap.vertex_areas[v];
          entries.emplace_back(n + v, v, -frequency_over_viscosity * load[v]);
        }

    Eigen::SparseMatrix<double> matrix(2 * n, 2 * n);
    matrix.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower> factors(
      matrix);
    const Eigen::VectorXd solution = factors.solve(load);

    std::vector<Complex> profile(n);
    for (int v = 0; v < n; ++v)
      profile[v] = {solution[v], solution[n + v]};
    return profile;
  }
} // namespace hb_ns
