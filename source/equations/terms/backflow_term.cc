#include "backflow_term.h"

#include "equations/discretization.h"
#include "equations/viscosity_at.h"

namespace hb_ns
{
  namespace
  {
    /// What goes into the rows: of dual numbers, their derivative.
    Point
    wanted_part(const Point &force)
    {
      return force;
    }

    Point
    wanted_part(const Vector3<Dual<double>> &force)
    {
      return {{force[0].derivative, force[1].derivative, force[2].derivative}};
    }

    /// In the three-point rule, N_a is 1/6 at each point and 1/2 more at point a.
    template <typename Vector>
    Vector
    spread_to(const AtCorners<Vector> &values, const unsigned int q)
    {
      return (1. / 6) * (values[0] + values[1] + values[2]) + 0.5 * values[q];
    }

    auto
    velocity_in(const FieldView &field)
    {
      return [&field](const unsigned int vertex, const unsigned int instant) {
        return field.velocity(vertex, instant);
      };
    }
  } // namespace

  BackflowTerm::BackflowTerm(const FlowModel &model)
  {
    for (const FaceTriangle &triangle : model.mesh.triangles)
      if (model.roles[triangle.face] == FaceRole::outlet)
        triangles.push_back(triangle);
  }

  template <typename Carrier, typename Velocity>
  void
  BackflowTerm::add_tractions(const Discretization &space,
                              const Carrier &advection,
                              const Velocity &velocity,
                              RowView &rows) const
  {
    using Vector = decltype(velocity(0, 0));
    const bool is_newtonian = space.rheology() == Rheology::newtonian;
    for (const FaceTriangle &triangle : triangles)
      {
        const auto [a, b, c] = triangle.vertices;
        const unsigned int d = triangle.opposite_vertex;
        const auto cell = is_newtonian ? CellGeometry<double>()
                                       : cell_geometry(space.mesh.corners({a, b, c, d}));
        const Point area_vector = space.mesh.area_vector(triangle);
        const double weight = norm(area_vector) / 3;
        const Point normal = (1 / norm(area_vector)) * area_vector;
        for (unsigned int n = 0; n < space.n_points; ++n)
          {
            const AtCorners<Vector> carrier{advection(a, n), advection(b, n),
                                            advection(c, n), advection(d, n)};
            const auto leaves = [&](const unsigned int corner) {
              return value_of(dot(normal, carrier[corner])) >= 0;
            };
            if (is_newtonian && leaves(0) && leaves(1) && leaves(2))
              continue;

            const AtCorners<Vector> u{velocity(a, n), velocity(b, n), velocity(c, n),
                                      velocity(d, n)};
            AtCorners<Vector> traction{};
            for (unsigned int q = 0; q < 3; ++q)
              traction[q] = backflow_term(spread_to(carrier, q), spread_to(u, q), normal,
                                          space.constants);
            if (!is_newtonian)
              {
                const auto viscosity = viscosity_at(
                  *space.fluid.viscosity, shear_rate_squared(gradient(cell, carrier)));
                const auto grad_u = gradient(cell, u);
                for (Vector &at_point : traction)
                  at_point -= viscosity * (normal[0] * grad_u[0] + normal[1] * grad_u[1] +
                                           normal[2] * grad_u[2]);
              }
            for (unsigned int q = 0; q < 3; ++q)
              rows.add_force(triangle.vertices[q], n,
                             wanted_part(weight * spread_to(traction, q)));
          }
      }
  }

  void
  BackflowTerm::add_residual(const Discretization &space,
                             const TermValues &state,
                             RowView &rows) const
  {
    add_tractions(space, velocity_in(state.field), velocity_in(state.field), rows);
  }

  void
  BackflowTerm::add_tangent(const Discretization &space,
                            const FieldView &state,
                            const TermValues &change,
                            const Advection advection,
                            RowView &rows) const
  {
    const auto dual_velocity = [&](const unsigned int vertex,
                                   const unsigned int instant) {
      Vector3<Dual<double>> velocity;
      for (unsigned int d = 0; d < 3; ++d)
        velocity[d] = {state(vertex, d, instant), change.field(vertex, d, instant)};
      return velocity;
    };
    if (advection == Advection::varies)
      add_tractions(space, dual_velocity, dual_velocity, rows);
    else if (advection == Advection::is_held)
      add_tractions(space, velocity_in(state), velocity_in(change.field), rows);
  }
} // namespace hb_ns
