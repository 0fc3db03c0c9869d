#include "spread_values.h"

#include "discretization/element.h"

#include <Eigen/IterativeLinearSolvers>

namespace hb_ns
{
  std::vector<double>
  spread_values(const Mesh &mesh, const std::vector<std::optional<double>> &given)
  {
    const Eigen::Index size = mesh.vertices.size();
    Eigen::VectorXi room = Eigen::VectorXi::Constant(size, 4);
    for (const Tetrahedron &cell : mesh.cells)
      for (const unsigned int vertex : cell)
        ++room[vertex];
    Eigen::SparseMatrix<double> matrix(size, size);
    matrix.reserve(room);
    Eigen::VectorXd load = Eigen::VectorXd::Zero(size);

    for (const Tetrahedron &cell : mesh.cells)
      {
        const CellGeometry<double> geometry = cell_geometry(mesh.corners(cell));
        for (unsigned int i = 0; i < 4; ++i)
          for (unsigned int j = 0; j < 4 && !given[cell[i]]; ++j)
            if (const double entry =
                  geometry.volume * dot(geometry.gradients[i], geometry.gradients[j]);
                given[cell[j]])
              load[cell[i]] -= entry * *given[cell[j]];
            else
              matrix.coeffRef(cell[i], cell[j]) += entry;
      }
    matrix.makeCompressed();

    Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Lower | Eigen::Upper>
      solver(matrix);
    const Eigen::VectorXd solution = solver.setTolerance(1e-8).solve(load);
    std::vector<double> values(size);
    for (Eigen::Index vertex = 0; vertex < size; ++vertex)
      values[vertex] = given[vertex].value_or(solution[vertex]);
    return values;
  }
} // namespace hb_ns
