#include "residual.h"

#include "cell_loop.h"
#include "outlet_terms.h"
#include "wall_terms.h"

namespace hb_ns
{
  template <typename Scalar>
  BasicResidual<Scalar>::BasicResidual(const Problem &problem)
    : problem(problem)
    , values(problem)
    , sums(problem)
  {
  }

  template <typename Scalar>
  void
  BasicResidual<Scalar>::integrate(const std::vector<double> &state,
                                   const Rows kind,
                                   std::vector<Scalar> &rows)
  {
    values.load(state, problem.known_acceleration);

    const FormConstants<Scalar> constants = problem.constants.as<Scalar>();
    if (problem.rheology() == Rheology::newtonian)
      cell_loop(problem.mesh, values, [&](const auto &cell, const auto &lanes) {
        const auto at_corners = lanes.read(values);
        lanes.add(integrate_cell<Rheology::newtonian>(cell, at_corners,
                                                      at_corners.velocity,
                                                      constants.viscosity, constants),
                  sums);
      });
    else
      cell_loop(problem.mesh, values, [&](const auto &cell, const auto &lanes) {
        const auto at_corners = lanes.read(values);
        const auto viscosity =
          viscosity_at(*problem.fluid.viscosity,
                       shear_rate_squared(gradient(cell, at_corners.velocity)));
        lanes.add(integrate_cell<Rheology::variable>(
                    cell, at_corners, at_corners.velocity, viscosity, constants),
                  sums);
      });

    const auto velocity = [&](const unsigned int vertex, const unsigned int instant) {
      return values.velocity(vertex, instant);
    };
    const auto add = [&](const unsigned int vertex, const unsigned int instant,
                         const Point &force) {
      sums.add_momentum(vertex, instant, force);
    };
    add_outlet_tractions(problem, velocity, velocity, add);
    add_outlet_pressures(problem, state, add);
    sums.unload(kind, rows);
  }

  template <typename Scalar>
  double
  BasicResidual<Scalar>::evaluate(const std::vector<double> &state,
                                  std::vector<Scalar> &rows)
  {
    integrate(state, Rows::weighted, rows);
    add_wall_rows(problem, values, Sources::with, rows);
    set_outlet_rows(problem, state, Sources::with, rows);
    return problem.norm(rows);
  }

  template <typename Scalar>
  std::vector<double>
  BasicResidual<Scalar>::reactions(const std::vector<double> &state)
  {
    std::vector<Scalar> rows;
    integrate(state, Rows::raw, rows);

    const std::size_t width = 3 * problem.time.n_points();
    std::vector<double> forces(problem.mesh.n_owned() * width);
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      if (problem.is_prescribed[vertex] != 0)
        std::copy_n(&rows[problem.index(vertex)], width, &forces[vertex * width]);
    return forces;
  }

  template class BasicResidual<float>;
  template class BasicResidual<double>;
} // namespace hb_ns
