#include "picard_cell.h"

#include "base/simd/vectorized.h"
#include "discretization/lanes.h"
#include "equations/viscosity_at.h"

namespace hb_ns::jacobi
{
  PicardCell::PicardCell(const Problem &problem,
                         const AtCorners<Point> &corners,
                         const AtCorners<const double *> &state)
    : problem(problem)
    , n_points(problem.time.n_points())
    , is_newtonian(problem.rheology() == Rheology::newtonian)
    , geometry(cell_geometry(corners))
    , state(state)
  {
  }

  CellValues<PicardCell::Instants>
  PicardCell::read(const AtCorners<const double *> &values,
                   const unsigned int first) const
  {
    const unsigned int n_left = n_points - first;
    CellValues<Instants> result{};
    for (unsigned int a = 0; a < 4; ++a)
      for (unsigned int component = 0; component < 4; ++component)
        {
          const double *const instants = values[a] + component * n_points + first;
          field_of(result, a, component) =
            n_left >= Instants::n_lanes ? Instants::load(instants)
            : n_left == 3 ? Instants::of(instants[0], instants[1], instants[2])
                          : Instants::of(instants[0]);
        }
    return result;
  }

  void
  PicardCell::add(const Instants &values,
                  const unsigned int component,
                  const unsigned int first,
                  double *const rows) const
  {
    double *const instants = rows + component * n_points + first;
    if (n_points - first >= Instants::n_lanes)
      (Instants::load(instants) + values).store(instants);
    else
      for (unsigned int lane = 0; first + lane < n_points; ++lane)
        instants[lane] += values[lane];
  }

  CellValues<PicardCell::Instants>
  PicardCell::integrate(const CellValues<Instants> &direction,
                        const unsigned int first) const
  {
    const AtCorners<Vector3<Instants>> advection = read(state, first).velocity;
    if (is_newtonian)
      return integrate_cell<Rheology::newtonian>(
        geometry, direction, advection, problem.constants.viscosity, problem.constants);
    const Instants viscosity = viscosity_at(
      *problem.fluid.viscosity, shear_rate_squared(gradient(geometry, advection)));
    return integrate_cell<Rheology::variable>(geometry, direction, advection, viscosity,
                                              problem.constants);
  }

  void
  PicardCell::add_product(const AtCorners<const double *> &direction,
                          const AtCorners<double *> &rows) const
  {
    vectorized([&] {
      for (unsigned int first = 0; first < n_points; first += Instants::n_lanes)
        {
          const CellValues<Instants> product = integrate(read(direction, first), first);
          for (unsigned int a = 0; a < 4; ++a)
            for (unsigned int component = 0; component < 4; ++component)
              add(field_of(product, a, component), component, first, rows[a]);
        }
    });
  }

  void
  PicardCell::add_diagonal(const AtCorners<double *> &rows) const
  {
    vectorized([&] {
      for (unsigned int first = 0; first < n_points; first += Instants::n_lanes)
        for (unsigned int entry = 0; entry < 16; ++entry)
          {
            const unsigned int a = entry / 4;
            const unsigned int component = entry % 4;
            CellValues<Instants> unit{};
            field_of(unit, a, component) = Instants::all(1);
            const CellValues<Instants> column = integrate(unit, first);
            add(field_of(column, a, component), component, first, rows[a]);
          }
    });
  }
} // namespace hb_ns::jacobi
