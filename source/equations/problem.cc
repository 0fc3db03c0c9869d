#include "problem.h"

#include "cell_integral.h"

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace hb_ns
{
  template <typename Scalar>
  double
  Problem::norm(const std::vector<Scalar> &rows) const
  {
    AssertDimension(rows.size(), vector_size());
    const double sum = std::transform_reduce(rows.begin(), rows.end(), 0., std::plus<>(),
                                             [](const double row) { return row * row; });
    return std::sqrt(mpi::sum(communicator(), sum));
  }

  template double
  Problem::norm(const std::vector<float> &) const;
  template double
  Problem::norm(const std::vector<double> &) const;

  void
  weigh_rows(Problem &problem)
  {
    const DistributedMesh &mesh = problem.mesh;
    const auto &[density, viscosity, inverse_estimate, backflow] = problem.constants;
    // The mean square of a speed along any one direction.
    const double speed_squared = problem.inflow_speed * problem.inflow_speed / 3;

    std::vector<Problem::RowWeights> diagonal(mesh.n_owned());
    for (const Tetrahedron &vertices : mesh.cells)
      {
        const auto cell = cell_geometry(mesh.corners(vertices));
        const Matrix3<double> &g = cell.metric.tensor;
        const double nu = viscosity / density;
        const double tau =
          inverse_sqrt(speed_squared * (g[0][0] + g[1][1] + g[2][2]) +
                       inverse_estimate * nu * nu * cell.metric.norm_squared);
        for (unsigned int a = 0; a < 4; ++a)
          if (vertices[a] < mesh.n_owned())
            {
              const double stiffness =
                cell.volume * dot(cell.gradients[a], cell.gradients[a]);
              diagonal[vertices[a]].momentum +=
                (viscosity + density * tau * speed_squared) * stiffness;
              diagonal[vertices[a]].continuity += tau / density * stiffness;
            }
      }

    if (problem.wall)
      for (const Membrane::Node &node : problem.wall->nodes)
        diagonal[node.vertex].momentum +=
          node.spring / problem.time.frequency() + node.damping;
    problem.weights.clear();
    for (const auto &[momentum, continuity] : diagonal)
      problem.weights.push_back({inverse_sqrt(momentum), inverse_sqrt(continuity)});

    std::vector<double> conductances;
    for (const OutletEquation &outlet : problem.outlets)
      {
        double &conductance = conductances.emplace_back();
        for (const auto &[vertex, normal] : outlet.nodes)
          if (problem.is_prescribed[vertex] == 0)
            conductance += dot(normal, normal) / diagonal[vertex].momentum;
      }
    mpi::sum(problem.communicator(), conductances);
    for (unsigned int i = 0; i < conductances.size(); ++i)
      problem.outlets[i].cap_resistance = 1 / conductances[i];
  }
} // namespace hb_ns
