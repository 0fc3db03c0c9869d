#pragma once

#include "discretization/lanes.h"
#include "discretization/packed_fields.h"
#include "equations/cell_integral.h"
#include "equations/flow_model.h"
#include "equations/problem.h"
#include "equations/viscosity_at.h"

#include <hb_ns/spectral/periodic_field.h>

namespace hb_ns::transport
{
  using Instants = Pack<float>;

  /// A solved flow at the time points of the transport, as its equations need it.
  struct CarryingFlow
  {
    /// A face through which blood flows.
    struct Cap
    {
      unsigned int face;
      std::string name;
      /// Its owned vertices, and the outward flux at each by instant.
      std::vector<unsigned int> vertices;
      std::vector<double> fluxes;
      /// Over the period: the net flow out, and what leaves at all.
      double mean_flow = 0;
      double mean_outflow = 0;
      /// Whether what enters here is fresh.
      bool is_inlet = false;
    };

    /// `flow` is that at the owned vertices.
    CarryingFlow(const FlowModel &model,
                 const PeriodicField &flow,
                 unsigned int n_points);

    std::size_t
    n_packs() const
    {
      return (problem.time.n_points() + Instants::n_lanes - 1) / Instants::n_lanes;
    }

    /// Velocity, pressure and acceleration of one pack of instants.
    CellValues<Instants>
    cell_values(const Tetrahedron &cell, unsigned int pack) const;

    Instants
    viscosity(const Instants &shear_rate_squared) const;

    Problem problem;
    PackedFields<float> fields;
    std::vector<Cap> caps;
  };

  // Inline, since a pack cannot pass between code for two instruction sets.
  inline CellValues<Instants>
  CarryingFlow::cell_values(const Tetrahedron &cell, const unsigned int pack) const
  {
    if (fields.n_packs() > 0)
      return InstantLanes<float>{cell, pack, 0}.read(fields);
    CellValues<Instants> values;
    for (unsigned int a = 0; a < 4; ++a)
      for (unsigned int field = 0; field < PackedFields<float>::n_fields; ++field)
        field_of(values, a, field) = Instants::of(fields(cell[a], field, 0));
    return values;
  }

  inline Instants
  CarryingFlow::viscosity(const Instants &shear_rate_squared) const
  {
    return problem.rheology() == Rheology::newtonian
             ? Instants::all(problem.constants.viscosity)
             : viscosity_at(*problem.fluid.viscosity, shear_rate_squared);
  }
} // namespace hb_ns::transport
