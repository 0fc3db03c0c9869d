#pragma once

#include "discretization/lanes.h"
#include "equations/cell_integral.h"

namespace hb_ns
{
  /// The fields in a cell as linear ones plus, for each edge, 4 N_a N_b times their
  /// excess at its middle.
  template <typename Real, typename Number>
  class QuadraticCell
  {
  public:
    /// Velocity, pressure and acceleration, as in PackedFields.
    static constexpr unsigned int n_fields = 7;
    using Fields = std::array<Number, n_fields>;

    /**
     * `slopes` are the derivatives along x, y and z at the corners. Edges between two
     * corners that are `on_cap` (1 or 0) stay straight, so that the flows through the
     * caps remain those of the linear field.
     */
    QuadraticCell(const CellGeometry<Real> &cell,
                  const std::array<CellValues<Number>, 3> &slopes,
                  const AtCorners<Number> &on_cap)
      : cell(cell)
    {
      // The edges from the first corner are dual to the other corners' gradients.
      AtCorners<Vector3<Real>> places{};
      for (unsigned int a = 1; a < 4; ++a)
        places[a] = (Scalar(6) * cell.volume) *
                    cross(cell.gradients[a % 3 + 1], cell.gradients[(a + 1) % 3 + 1]);
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int b = 0; b < a; ++b)
          {
            const Number is_curved = -(on_cap[a] * on_cap[b]) + Scalar(1);
            const Vector3<Number> eighth =
              (Scalar(0.125) * is_curved) * (places[b] - places[a]);
            for (unsigned int field = 0; field < n_fields; ++field)
              {
                Number sum{};
                for (unsigned int d = 0; d < 3; ++d)
                  sum += eighth[d] *
                         (field_of(slopes[d], a, field) - field_of(slopes[d], b, field));
                excesses[a][b][field] = excesses[b][a][field] = sum;
              }
          }
    }

    /// The gradient of a field's excess, which is linear, at a corner.
    Vector3<Number>
    gradient_at_corner(const unsigned int a, const unsigned int field) const
    {
      Vector3<Number> sum{};
      for (unsigned int b = 0; b < 4; ++b)
        if (b != a)
          sum += (Scalar(4) * excesses[a][b][field]) * cell.gradients[b];
      return sum;
    }

    /// That gradient at the four-point rule's points.
    AtCorners<Vector3<Number>>
    gradients(const unsigned int field) const
    {
      return four_point_rule::spread<Scalar>(AtCorners<Vector3<Number>>{
        gradient_at_corner(0, field), gradient_at_corner(1, field),
        gradient_at_corner(2, field), gradient_at_corner(3, field)});
    }

    /// The excess of the three fields from `first` on, at one of these points.
    Vector3<Number>
    excess(const unsigned int q, const unsigned int first) const
    {
      using four_point_rule::everywhere, four_point_rule::extra;
      Vector3<Number> sum{};
      for (unsigned int a = 0; a < 4; ++a)
        for (unsigned int b = 0; b < a; ++b)
          {
            const Scalar weight =
              4 * everywhere * (a == q || b == q ? everywhere + extra : everywhere);
            for (unsigned int d = 0; d < 3; ++d)
              sum[d] += weight * excesses[a][b][first + d];
          }
      return sum;
    }

  private:
    using Scalar = typename ScalarOf<Real>::Type;

    const CellGeometry<Real> &cell;
    /// By the ends of the edge.
    AtCorners<AtCorners<Fields>> excesses;
  };

  /**
   * The weak form without stabilisation, against the linear test functions, of the
   * `linear` fields plus a `shift` of the velocity plus the excess. What is added is
   * integrated by parts in the pressure's and the divergence's terms, so that it neither
   * pushes on the walls nor leaks through them. `form_at(point)` evaluates weak_form().
   */
  template <typename Real, typename Number, typename Form>
  CellValues<Number>
  integrate_galerkin(const CellGeometry<Real> &cell,
                     CellValues<Number> linear,
                     const CellValues<Number> &shift,
                     const QuadraticCell<Real, Number> &quadratic,
                     const float density,

                     const Form &form_at)
  {
    using four_point_rule::spread;
    const Matrix3<Number> unshifted = gradient(cell, linear.velocity);
    const Number divergence = unshifted[0][0] + unshifted[1][1] + unshifted[2][2];
    Vector3<Number> added_velocity{};
    for (unsigned int a = 0; a < 4; ++a)
      {
        linear.velocity[a] += shift.velocity[a];
        linear.acceleration[a] += shift.acceleration[a];
        added_velocity += shift.velocity[a] + quadratic.excess(a, 0);
      }
    const auto velocity = spread<float>(linear.velocity);
    const auto acceleration = spread<float>(linear.acceleration);
    const auto pressure = spread<float>(linear.pressure);
    const Matrix3<Number> velocity_gradient = gradient(cell, linear.velocity);
    const std::array excess_gradients{quadratic.gradients(0), quadratic.gradients(1),
                                      quadratic.gradients(2), quadratic.gradients(3)};

    AtCorners<Vector3<Number>> with_w;
    Matrix3<Number> with_grad_w{};

    for (unsigned int q = 0; q < 4; ++q)
      {
        const PointTerms<Number> terms = form_at(PointValues<Number>{
          velocity[q] + quadratic.excess(q, 0),
          acceleration[q] + quadratic.excess(q, 4) +
            (1 / density) * excess_gradients[3][q],
          velocity_gradient +
            Matrix3<Number>{
              {excess_gradients[0][q], excess_gradients[1][q], excess_gradients[2][q]}},
          pressure[q],
          {}});
        with_w[q] = terms.with_w;
        with_grad_w += terms.with_grad_w;
      }

    const Real weight = 0.25F * cell.volume;
    CellValues<Number> rows{spread<float>(with_w), {}, {}};
    for (unsigned int a = 0; a < 4; ++a)
      {
        for (unsigned int i = 0; i < 3; ++i)
          rows.velocity[a][i] =
            weight * (rows.velocity[a][i] + dot(cell.gradients[a], with_grad_w[i]));
        rows.pressure[a] = weight * (divergence - dot(cell.gradients[a], added_velocity));
      }
    return rows;
  }
} // namespace hb_ns
