#include "newton_system.h"

#include "base/large_array.h"
#include "base/parallel/interruption.h"

#include <numeric>

namespace hb_ns
{
  NewtonSystem::NewtonSystem(const Problem &problem, Timer &timer)
    : problem(problem)
    , timer(timer)
    , jacobian(problem)
    , preconditioner(multigrid::make_preconditioner(problem, timer))
  {
  }

  double
  NewtonSystem::residual(const std::vector<double> &state)
  {
    const Timer::Scope scope(timer, "Residual");
    jacobian.release_work_space();
    if (!is_precise)
      return BasicResidual<float>(problem).evaluate(state, rows);
    rows = std::vector<float>();
    std::vector<double> precise_rows;
    const double norm = Residual(problem).evaluate(state, precise_rows);
    resize_large(rows, precise_rows.size());
    std::copy(precise_rows.begin(), precise_rows.end(), rows.begin());
    return norm;
  }

  void
  NewtonSystem::linearize(const std::vector<double> &state, Damping &damping)
  {
    jacobian.linearize(state, damping.masses(state, rows));
  }

  void
  NewtonSystem::linearize_at_rest(const std::vector<double> &state)
  {
    const std::vector<double> rest(state.size());
    residual(rest);
    jacobian.linearize(rest, {});
    jacobian.vmult(change, {state.begin(), state.end()}, rule);
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i] += change[i];
  }

  void
  NewtonSystem::update_preconditioner()
  {
    preconditioner->update(jacobian, rule);
  }

  void
  NewtonSystem::update_instant_smoother()
  {
    const Timer::Scope scope(timer, "Instant smoother: factor");
    if (!instant_smoother)
      instant_smoother.emplace(problem);
    instant_smoother->update(jacobian, rule);
  }

  FlexibleGmres::Outcome
  NewtonSystem::solve(const double tolerance, const unsigned int most_iterations)
  {
    using Vector = FlexibleGmres::Vector;
    change = Vector();
    Vector product;
    const auto apply_jacobian = [&](Vector &result, const Vector &argument) {
      const Timer::Scope scope(timer, "Jacobian action");
      jacobian.vmult(result, argument, rule);
    };
    // On cells that need four points, H is too strong for the instants' smoother to do
    // without the cycle's last.
    const auto ending =
      instant_smoother && rule == Jacobian::Rule::centre && !smooths_fully
        ? multigrid::Ending::coarse
        : multigrid::Ending::smoothed;
    const auto precondition = [&](Vector &result, const Vector &argument) {
      stop_if_interrupted(problem.communicator());
      preconditioner->vmult(result, argument, ending);
      if (!instant_smoother)
        return;
      apply_jacobian(product, result);
      const Timer::Scope scope(timer, "Instant smoother: apply");
      instant_smoother->smooth(argument, product, result);
    };

    // So many take the memory of the basis of a usual solve, or of a hard one.
    const unsigned int most_directions = instant_smoother ? 6 : 4;
    return FlexibleGmres(problem.communicator(), most_directions)
      .solve(apply_jacobian, precondition, std::move(rows), tolerance, most_iterations,
             change);
  }

  double
  NewtonSystem::quadrature_error()
  {
    const Timer::Scope scope(timer, "Jacobian action");
    std::vector<float> exact;
    std::vector<float> rough;
    jacobian.vmult(exact, change, Jacobian::Rule::four_points);
    jacobian.vmult(rough, change, Jacobian::Rule::centre);
    std::transform(exact.begin(), exact.end(), rough.begin(), rough.begin(),
                   std::minus<>());
    return problem.norm(rough);
  }

  void
  NewtonSystem::step(const std::vector<double> &state,
                     const double length,
                     std::vector<double> &new_state) const
  {
    resize_large(new_state, state.size());
    for (std::size_t i = 0; i < state.size(); ++i)
      new_state[i] = state[i] - length * change[i];
  }

  double
  NewtonSystem::pseudo_time_residual(const double length) const
  {
    const std::vector<float> &masses = jacobian.pseudo_mass();
    const std::size_t n_points = problem.n_points;
    const auto outlet_rows = rows.begin() + problem.index(problem.mesh.n_owned());
    double sum = std::inner_product(outlet_rows, rows.end(), outlet_rows, 0.);
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      for (unsigned int field = 0; field < 4; ++field)
        {
          const double factor = field < 3 ? length * problem.weights[vertex].momentum : 0;
          for (std::size_t n = 0, i = problem.index(vertex, field); n < n_points;
               ++n, ++i)
            {
              const double row =
                rows[i] - factor * masses[vertex * n_points + n] * change[i];
              sum += row * row;
            }
        }
    return std::sqrt(mpi::sum(problem.communicator(), sum));
  }
} // namespace hb_ns
