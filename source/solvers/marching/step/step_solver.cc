#include "step_solver.h"

#include "base/simd/vectorized.h"

namespace hb_ns::marching
{
  namespace
  {
    /// What new factors cost, in iterations.
    constexpr double factoring_cost = 5;
    constexpr unsigned int most_iterations = 30;
    /// Single precision allows little more in one solve.
    constexpr double deepest_reduction = 1e-4;
    /// A whole basis that gains less is not followed by another.
    constexpr double stalled_reduction = 0.1;
  } // namespace

  StepSolver::StepSolver(const Discretization &space, StepMatrix galerkin, Timer &timer)
    : space(space)
    , timer(timer)
    , levels(space, 0, std::move(galerkin), timer)
    , gmres(space.communicator())
    , with_ghosts(space.mesh.vertices.size())
    , wasted_iterations(factoring_cost)
  {
    for (const auto &[momentum, continuity] : space.weights)
      weights.push_back(Node::of(momentum, momentum, momentum, continuity));
  }

  void
  StepSolver::forget_factors()
  {
    wasted_iterations = factoring_cost;
  }

  void
  StepSolver::multiply(Vector &rows, const Vector &unknowns)
  {
    const Timer::Scope scope(timer, "Step: matrix product");
    for (std::size_t vertex = 0; vertex < weights.size(); ++vertex)
      with_ghosts[vertex] = Node::load(&unknowns[4 * vertex]);
    space.mesh.halo.update(with_ghosts.data());

    rows.resize(unknowns.size());
    const StepMatrix &a = matrix();
    vectorized([&] {
      for (std::size_t row = 0; row < weights.size(); ++row)
        (weights[row] * row_product(&a.couplings[a.pattern.starts[row]], a.pattern[row],
                                    with_ghosts.data()))
          .store(&rows[4 * row]);
    });

    if (space.wall)
      add_wall_product(rows);
    const FieldView change(space, reinterpret_cast<const float *>(with_ghosts.data()));
    space.add_boundary_tangent(change, {change, space.outlet_pressures(unknowns)},
                               Advection::is_left_out, {space, rows, Rows::weighted});
  }

  void
  StepSolver::add_wall_product(Vector &rows)
  {
    const StepMatrix &a = matrix();
    vectorized([&] {
      for (std::size_t row = 0; row < weights.size(); ++row)
        if (a.wall_pattern[row].size() > 0)
          {
            Node sum = row_product(&a.wall_couplings[a.wall_pattern.starts[row]],
                                   a.wall_pattern[row], with_ghosts.data());
            if (!space.has_momentum_rows(row))
              sum = multigrid::pressure_part(sum);
            (Node::load(&rows[4 * row]) + weights[row] * sum).store(&rows[4 * row]);
          }
    });
  }

  void
  StepSolver::precondition(Vector &unknowns, const Vector &rows)
  {
    const Timer::Scope scope(timer, "Multigrid: cycle");
    Node *const right_side = levels.right_side();
    for (std::size_t vertex = 0; vertex < weights.size(); ++vertex)
      right_side[vertex] = (1.F / weights[vertex]) * Node::load(&rows[4 * vertex]);
    const std::size_t first_outlet = space.outlet_index(0);
    levels.outlets.assign(space.outlets.size(), Node{});
    for (std::size_t i = 0; first_outlet + i < rows.size(); ++i)
      levels.outlets[i].lanes[3] =
        rows[first_outlet + i] / space.outlets[i].row_scale(0).real();

    const Node *const correction = levels.cycle(multigrid::Ending::coarse);
    unknowns.resize(rows.size());
    for (std::size_t vertex = 0; vertex < weights.size(); ++vertex)
      (space.has_momentum_rows(vertex) ? correction[vertex]
                                       : multigrid::pressure_part(correction[vertex]))
        .store(&unknowns[4 * vertex]);
    for (std::size_t i = 0; first_outlet + i < rows.size(); ++i)
      unknowns[first_outlet + i] = levels.outlets[i][3];
  }

  void
  StepSolver::judge_factors(const Outcome &outcome)
  {
    const double rate = -std::log(outcome.reduction) / outcome.n_iterations;
    best_rate = std::max(best_rate, rate);
    wasted_iterations += rate > 0
                           ? std::max(0., outcome.n_iterations * (0.8 - rate / best_rate))
                           : factoring_cost;
  }

  void
  StepSolver::subtract_product(const Vector &unknowns, std::vector<double> &rows)
  {
    multiply(product, unknowns);
    std::transform(rows.begin(), rows.end(), product.begin(), rows.begin(),
                   std::minus<>());
  }

  StepSolver::Outcome
  StepSolver::iterate(std::vector<double> rows,
                      const double reduction,
                      const unsigned int most_solves,
                      const unsigned int basis_length,
                      std::vector<double> &solution)
  {
    // A cycle ends on the coarse levels, and so leaves no net source of mass in any part
    // of the vessel. GMRES would bring some back, unless the first cycle counts in full.
    // A short step magnifies such a source into noise in the pressure.
    const double norm = space.norm(rows);
    product.assign(rows.begin(), rows.end());
    precondition(part, product);
    solution.assign(part.begin(), part.end());
    subtract_product(part, rows);
    Outcome total{space.norm(rows) / norm, 1, 1};

    for (unsigned int solve = 1; total.reduction > reduction && solve <= most_solves;
         ++solve)
      {
        if (solve > 1)
          subtract_product(part, rows);
        const FlexibleGmres::Outcome outcome = gmres.solve(
          [&](Vector &result, const Vector &argument) { multiply(result, argument); },
          [&](Vector &result, const Vector &argument) { precondition(result, argument); },
          rows, std::max(reduction / total.reduction, deepest_reduction), basis_length,
          part);
        std::transform(part.begin(), part.end(), solution.begin(), solution.begin(),
                       std::plus<>());
        total = {total.reduction * outcome.reduction, solve,
                 total.n_iterations + outcome.iterations};
        if (outcome.reduction > stalled_reduction)
          break;
      }
    return total;
  }

  StepSolver::Outcome
  StepSolver::solve(const std::vector<double> &rows,
                    const double rate,
                    const double reduction,
                    const unsigned int most_solves,
                    std::vector<double> &solution)
  {
    AssertDimension(rows.size(), space.vector_size());
    Outcome with_old_factors;
    if (wasted_iterations < factoring_cost)
      {
        with_old_factors =
          iterate(rows, reduction, most_solves, most_iterations / 2, solution);
        judge_factors(with_old_factors);
        if (with_old_factors.reduction <= reduction)
          return with_old_factors;
      }
    if (levels.wall)
      {
        const Timer::Scope scope(timer, "Multigrid: factor walls");
        levels.wall->set_step(rate);
      }
    levels.factor();
    wasted_iterations = best_rate = 0;
    Outcome outcome = iterate(rows, reduction, most_solves, most_iterations, solution);
    judge_factors(outcome);
    outcome.n_iterations += with_old_factors.n_iterations;
    return outcome;
  }
} // namespace hb_ns::marching
