#pragma once

#include "equations/cell_integral.h"
#include "equations/problem.h"

namespace hb_ns::jacobi
{
  /// The Picard tangent of one cell at all instants, by the vectorised kernel.
  class PicardCell
  {
  public:
    /// Each corner's pointer leads to its 4N values, by component and instant.
    PicardCell(const Problem &problem,
               const AtCorners<Point> &corners,
               const AtCorners<const double *> &state);

    void
    add_product(const AtCorners<const double *> &direction,
                const AtCorners<double *> &rows) const;

    void
    add_diagonal(const AtCorners<double *> &rows) const;

  private:
    using Instants = Pack<double>;

    /// The instants from `first` on, as many as there are, and zeros after them.
    CellValues<Instants>
    read(const AtCorners<const double *> &values, unsigned int first) const;

    CellValues<Instants>
    integrate(const CellValues<Instants> &direction, unsigned int first) const;

    void
    add(const Instants &values,
        unsigned int component,
        unsigned int first,
        double *rows) const;

    const Problem &problem;
    const unsigned int n_points;
    const bool is_newtonian;
    const CellGeometry<double> geometry;
    const AtCorners<const double *> state;
  };
} // namespace hb_ns::jacobi
