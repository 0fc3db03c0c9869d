#include "picard_system.h"

namespace hb_ns::jacobi
{
  PicardSystem::PicardSystem(const Problem &problem)
    : problem(problem)
    , pointwise(problem)
    , coupling(problem)
  {
  }

  PicardSystem::Vector
  PicardSystem::with_ghosts(const Vector &unknowns) const
  {
    Vector ghosted = unknowns;
    ghosted.resize(problem.index(problem.mesh.vertices.size()));
    problem.mesh.halo.update(ghosted.data(), problem.index(1));
    return ghosted;
  }

  void
  PicardSystem::weigh(Vector &rows) const
  {
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      {
        const auto [momentum, continuity] = problem.weights_of(vertex);
        for (std::size_t i = problem.index(vertex); i < problem.index(vertex + 1); ++i)
          rows[i] *= i < problem.index(vertex, 3) ? momentum : continuity;
      }
  }

  double
  PicardSystem::residual(const Vector &state, Vector &rows)
  {
    ghosted_state = with_ghosts(state);
    pointwise.linearize(state);

    const std::size_t n_points = problem.time.n_points();
    Vector acceleration(state.size());
    for (std::size_t vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      for (unsigned int d = 0; d < 3; ++d)
        {
          double *const values = &acceleration[problem.index(vertex, d)];
          problem.time.differentiate(&state[problem.index(vertex, d)], values);
          if (!problem.known_acceleration.empty())
            for (unsigned int n = 0; n < n_points; ++n)
              values[n] += problem.known_acceleration[(3 * vertex + d) * n_points + n];
        }

    Vector rate_rows;
    pointwise.integrate(state, acceleration, rows, rate_rows);
    // The transpose of H is -H.
    for (std::size_t first = 0; first < problem.outlet_index(0); first += n_points)
      {
        problem.time.differentiate(&rate_rows[first], &rate_rows[first]);
        for (std::size_t i = first; i < first + n_points; ++i)
          rows[i] -= rate_rows[i];
      }

    weigh(rows);
    problem.add_boundary_residual(
      {{problem, ghosted_state.data()}, problem.outlet_pressures(state)},
      {problem, rows, Rows::weighted});
    return problem.norm(rows);
  }

  void
  PicardSystem::vmult(Vector &rows,
                      const Vector &direction,
                      const double pseudo_rate) const
  {
    pointwise.vmult(rows, direction);
    coupling.vmult_add(rows, direction, pseudo_rate);
    weigh(rows);
    const Vector ghosted = with_ghosts(direction);
    problem.add_boundary_tangent(
      {problem, ghosted_state.data()},
      {{problem, ghosted.data()}, problem.outlet_pressures(direction)},
      Advection::is_held, {problem, rows, Rows::weighted});
  }

  LinearOperator
  PicardSystem::point_jacobi(const double pseudo_rate) const
  {
    Vector diagonal = pointwise.diagonal();
    coupling.add_diagonal(diagonal, pseudo_rate);
    weigh(diagonal);
    // An outlet's pressure acts on its row through the flow that it drives.
    for (std::size_t i = problem.outlet_index(0); i < diagonal.size(); ++i)
      diagonal[i] = inverse_sqrt(
        problem.outlets[(i - problem.outlet_index(0)) / problem.time.n_points()]
          .cap_resistance);
    for (double &entry : diagonal)
      entry = entry == 0 ? 0 : 1 / entry;

    return [this, inverse = std::move(diagonal)](Vector &result, const Vector &rows) {
      result.resize(rows.size());
      std::transform(rows.begin(), rows.end(), inverse.begin(), result.begin(),
                     std::multiplies<>());
      if (problem.wall)
        solve_wall_points(inverse, rows, result);
    };
  }

  void
  PicardSystem::solve_wall_points(const Vector &fluid_inverse,
                                  const Vector &rows,
                                  Vector &result) const
  {
    const Membrane &wall = *problem.wall;
    std::vector<Complex> factors(problem.time.n_harmonics());
    for (unsigned int row = 0; row < wall.nodes.size(); ++row)
      for (unsigned int d = 0; d < 3; ++d)
        {
          const Membrane::Node &node = wall.nodes[row];
          const std::size_t first = problem.index(node.vertex, d);
          const double stiffness =
            wall.stiffness[wall.pattern.position(row, node.vertex)][d][d];
          for (unsigned int k = 1; k < factors.size(); ++k)
            {
              const Complex s = problem.time.derivative_factors()[k];
              factors[k] = 1. / (1 / fluid_inverse[first] +
                                 problem.weights[node.vertex].momentum *
                                   node.force<Complex>(stiffness / s, 1, s));
            }
          problem.time.filter(factors, &rows[first], &result[first]);
        }
  }
} // namespace hb_ns::jacobi
