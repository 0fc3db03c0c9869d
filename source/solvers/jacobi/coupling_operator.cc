#include "coupling_operator.h"

#include "equations/cell_integral.h"

namespace hb_ns::jacobi
{
  CouplingOperator::CouplingOperator(const Problem &problem)
    : problem(problem)
    , masses(problem.mesh.graph.neighbours.size())
  {
    const DistributedMesh &mesh = problem.mesh;
    for (const Tetrahedron &cell : mesh.cells)
      {
        const double mass =
          problem.constants.density * cell_geometry(mesh.corners(cell)).volume;
        for (const unsigned int row : cell)
          if (row < mesh.n_owned())
            for (const unsigned int column : cell)
              masses[mesh.graph.position(row, column)] +=
                mass / (row == column ? 10 : 20);
      }
  }

  void
  CouplingOperator::vmult_add(std::vector<double> &rows,
                              const std::vector<double> &direction,
                              const double pseudo_rate) const
  {
    const DistributedMesh &mesh = problem.mesh;
    const std::size_t n_points = problem.time.n_points();
    const std::size_t width = 3 * n_points;
    std::vector<Complex> factors = problem.time.derivative_factors();
    for (Complex &factor : factors)
      factor += pseudo_rate;

    std::vector<double> rates(mesh.vertices.size() * width);
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      if (problem.is_prescribed[vertex] == 0)
        for (unsigned int d = 0; d < 3; ++d)
          problem.time.filter(factors, &direction[problem.index(vertex, d)],
                              &rates[vertex * width + d * n_points]);
    mesh.halo.update(rates.data(), width);

    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      {
        double *const row = &rows[problem.index(vertex)];
        for (unsigned int i = mesh.graph.starts[vertex];
             i < mesh.graph.starts[vertex + 1]; ++i)
          {
            const double mass = masses[i];
            const double *const rate = &rates[mesh.graph.neighbours[i] * width];
            for (std::size_t j = 0; j < width; ++j)
              row[j] += mass * rate[j];
          }
      }
  }

  void
  CouplingOperator::add_diagonal(std::vector<double> &diagonal,
                                 const double pseudo_rate) const
  {
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      for (std::size_t i = problem.index(vertex); i < problem.index(vertex, 3); ++i)
        diagonal[i] += pseudo_rate * masses[problem.mesh.graph.position(vertex, vertex)];
  }
} // namespace hb_ns::jacobi
