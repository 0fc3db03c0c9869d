#include "outlet_term.h"

#include "equations/discretization.h"
#include "spectral/circulant.h"

namespace hb_ns
{
  void
  OutletTerm::add(const Discretization &space,
                  const TermValues &values,
                  const bool with_sources,
                  RowView &rows) const
  {
    const std::size_t n_points = space.n_points;
    AssertDimension(values.outlet_pressures.size(), space.n_outlets * n_points);
    const std::vector<double> flows = space.outlet_flows(values.field);
    for (const unsigned int i : numbers)
      {
        const OutletEquation &outlet = space.outlets[i];
        const double *const pressure = &values.outlet_pressures[i * n_points];
        for (const FaceGauge::Node &node : outlet.gauge.nodes)
          for (unsigned int n = 0; n < n_points; ++n)
            rows.add_force(node.vertex, n, pressure[n] * node.normal);
        if (!mpi::is_root(space.communicator()))
          continue;

        AssertDimension(outlet.impedance.size(), space.n_harmonics());
        std::vector<double> excess(n_points);
        Circulant(outlet.impedance).multiply(&flows[i * n_points], excess.data());
        for (unsigned int n = 0; n < n_points; ++n)
          excess[n] = pressure[n] - excess[n] - (with_sources ? outlet.source[n] : 0);
        std::vector<Complex> scales(space.n_harmonics());
        for (unsigned int k = 0; k < scales.size(); ++k)
          scales[k] = outlet.row_scale(k);
        rows.set_outlet_rows(i, Circulant(scales) * excess);
      }
  }

  void
  OutletTerm::add_residual(const Discretization &space,
                           const TermValues &state,
                           RowView &rows) const
  {
    add(space, state, true, rows);
  }

  void
  OutletTerm::add_tangent(const Discretization &space,
                          const FieldView & /*state*/,
                          const TermValues &change,
                          Advection /*advection*/,
                          RowView &rows) const
  {
    add(space, change, false, rows);
  }
} // namespace hb_ns
