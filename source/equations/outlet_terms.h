#pragma once

#include "cell_integral.h"
#include "problem.h"
#include "viscosity_at.h"

/// @file The terms on open faces. They are few, so every method shares these plain loops.
namespace hb_ns
{
  /// The pressures of the outlets in a vector, by outlet and instant, on every rank.
  template <typename Scalar>
  std::vector<double>
  outlet_pressures(const Problem &problem, const std::vector<Scalar> &unknowns)
  {
    std::vector<double> pressures(unknowns.begin() + problem.outlet_index(0),
                                  unknowns.end());
    mpi::broadcast(problem.communicator(), pressures);
    return pressures;
  }

  /// The outward flows, by outlet and instant, on every rank.
  template <typename Scalar>
  std::vector<double>
  outlet_flows(const Problem &problem, const std::vector<Scalar> &unknowns)
  {
    const unsigned int n_points = problem.time.n_points();
    std::vector<double> flows(problem.outlets.size() * n_points);
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      for (const auto &[vertex, normal] : problem.outlets[i].nodes)
        for (unsigned int d = 0; d < 3; ++d)
          for (unsigned int n = 0; n < n_points; ++n)
            flows[i * n_points + n] += normal[d] * unknowns[problem.index(vertex, d) + n];
    mpi::sum(problem.communicator(), flows);
    return flows;
  }

  /// A residual has the outlets' sources, a tangent does not.
  enum class Sources
  {
    with,
    without
  };

  /// Writes the outlets' own weighted rows into `rows`.
  template <typename Unknown, typename Scalar>
  void
  set_outlet_rows(const Problem &problem,
                  const std::vector<Unknown> &unknowns,
                  const Sources sources,
                  std::vector<Scalar> &rows)
  {
    const std::vector<double> flows = outlet_flows(problem, unknowns);
    if (!mpi::is_root(problem.communicator()))
      return;

    const unsigned int n_points = problem.time.n_points();
    std::vector<double> row(n_points);
    std::vector<Complex> scales(problem.time.n_harmonics());
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      {
        const OutletEquation &outlet = problem.outlets[i];
        problem.time.filter(outlet.impedance, &flows[i * n_points], row.data());
        for (unsigned int n = 0; n < n_points; ++n)
          row[n] = unknowns[problem.outlet_index(i) + n] - row[n] -
                   (sources == Sources::with ? outlet.source[n] : 0);
        for (unsigned int k = 0; k < scales.size(); ++k)
          scales[k] = std::sqrt(outlet.cap_resistance) /
                      (outlet.impedance[k] + outlet.cap_resistance);
        problem.time.filter(scales, row.data(), row.data());
        std::copy(row.begin(), row.end(), &rows[problem.outlet_index(i)]);
      }
  }

  /// Adds (w, P n) through `add(vertex, instant, force)`.
  template <typename Scalar, typename Add>
  void
  add_outlet_pressures(const Problem &problem,
                       const std::vector<Scalar> &unknowns,
                       const Add &add)
  {
    const unsigned int n_points = problem.time.n_points();
    const std::vector<double> pressures = outlet_pressures(problem, unknowns);
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      for (const auto &[vertex, normal] : problem.outlets[i].nodes)
        for (unsigned int n = 0; n < n_points; ++n)
          add(vertex, n, pressures[i * n_points + n] * normal);
  }

  /**
   * Adds the backflow term. Where viscosity varies it also takes back the transposed
   * gradient's traction, so that a developed flow leaves an outlet undisturbed.
   * `advection(vertex, instant)` and `velocity` give Vector3s of plain or dual numbers.
   */
  template <typename Advection, typename Velocity, typename Add>
  void
  add_outlet_tractions(const Problem &problem,
                       const Advection &advection,
                       const Velocity &velocity,
                       const Add &add)
  {
    using Vector = decltype(velocity(0, 0));
    for (const FaceTriangle &triangle : problem.outlet_triangles)
      {
        const auto &[a, b, c] = triangle.vertices;
        const unsigned int d = triangle.opposite_vertex;
        const CellGeometry<double> cell =
          cell_geometry(problem.mesh.corners({a, b, c, d}));
        const Point area_vector = problem.mesh.area_vector(triangle);
        const double weight = norm(area_vector) / 3;
        const Point normal = (1 / norm(area_vector)) * area_vector;

        for (unsigned int n = 0; n < problem.time.n_points(); ++n)
          {
            const AtCorners<Vector> carrier{advection(a, n), advection(b, n),
                                            advection(c, n), advection(d, n)};
            const AtCorners<Vector> u{velocity(a, n), velocity(b, n), velocity(c, n),
                                      velocity(d, n)};

            // In the three-point rule, N_a is 1/6 at each point and 1/2 more at point a.
            const auto spread = [](const AtCorners<Vector> &values,
                                   const unsigned int q) {
              return (1. / 6) * (values[0] + values[1] + values[2]) + 0.5 * values[q];
            };
            AtCorners<Vector> traction{};
            for (unsigned int q = 0; q < 3; ++q)
              traction[q] = backflow_term(spread(carrier, q), spread(u, q), normal,
                                          problem.constants);

            if (problem.rheology() == Rheology::variable)
              {
                const auto viscosity = viscosity_at(
                  *problem.fluid.viscosity, shear_rate_squared(gradient(cell, carrier)));
                const auto grad_u = gradient(cell, u);
                for (Vector &at_point : traction)
                  at_point -= viscosity * (normal[0] * grad_u[0] + normal[1] * grad_u[1] +
                                           normal[2] * grad_u[2]);
              }
            for (unsigned int q = 0; q < 3; ++q)
              add(triangle.vertices[q], n, weight * spread(traction, q));
          }
      }
  }
} // namespace hb_ns
