#pragma once

#include "step_cells.h"
#include "step_solver.h"

namespace hb_ns::marching
{
  /// The owned vertices whose velocity is prescribed.
  std::vector<unsigned int>
  fixed_vertices(const Discretization &space);

  /// The linear equations of a time step, for a Discretization with one instant.
  class StepEquations
  {
  public:
    explicit StepEquations(const Discretization &space);

    StepMatrix
    galerkin_pressure();

    /// Writes the weighted residual, and the matrix unless the last call's still serves.
    /// `state` also advects, and `acceleration` is its du/dt less the force per mass.

    void
    assemble(const std::vector<double> &state,
             const std::vector<double> &acceleration,
             const StepSize &step,

             StepMatrix &matrix,
             std::vector<double> &rows);

    /// The forces that hold the fixed_vertices(), once `change` is taken off that state.
    std::vector<double>
    reactions(const std::vector<double> &change) const;

    /// Ends a step at `state`.
    void
    advance_subscales(const std::vector<double> &state,
                      const std::vector<double> &acceleration,
                      double step_length);

    StepCells cells;

  private:
    /// The matrix acts only on the small correction to an extrapolated state, so an old
    /// one is as accurate. It is as stable while what it misses of the advection could be
    /// stepped explicitly.
    bool
    matrix_serves(const std::vector<double> &state, const StepSize &step) const;

    /// The backflow term is linear in the velocity. In the matrix it is lumped.
    void
    add_backflow(StepMatrix &matrix) const;

    /// Moves their rows to `fixed_rows`, and clears their columns.
    void
    remove_prescribed_velocities(StepMatrix &matrix);

    const Discretization &space;
    const std::vector<unsigned int> fixed;
    /// The couplings in the columns of prescribed velocities.
    std::vector<unsigned int> fixed_columns;
    PackedFields<float> values;
    PackedFields<float> sums;
    std::vector<float> raw_rows;
    std::vector<multigrid::StepCoupling> fixed_rows;
    /// The mean length of the edges at each owned vertex.
    std::vector<float> edge_lengths;
    /// What the matrix was assembled for.
    std::vector<double> matrix_state;
    double matrix_rate = 0;
  };
} // namespace hb_ns::marching
