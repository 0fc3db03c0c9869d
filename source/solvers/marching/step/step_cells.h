#pragma once

#include "discretization/packed_fields.h"
#include "discretization/stored_cells.h"
#include "equations/discretization.h"
#include "solvers/linear/coupling.h"

namespace hb_ns::marching
{
  /// With du/dt = rate u + what is known.
  struct StepSize
  {
    double length;
    double rate;
  };

  /**
   * The cell loops of a time step, with cells in the lanes and in single precision.
   *
   * In place of tau L, the least-squares terms have Codina's dynamic subscale s, with
   * ds/dt + s / tau = L. Where a step is shorter than tau, tau L would make the
   * pressure's equation singular. A bound on tau that follows the step would cure that
   * too, but the result would then change for ever as the step shrinks.
   */
  class StepCells
  {
  public:
    /// The values of s in one cell: three at each point.
    static constexpr unsigned int subscales_per_cell = 12;

    explicit StepCells(const Discretization &space);

    /**
     * Adds the weak form at `values` to `rows`, and writes its derivative with that
     * advecting velocity held fixed to `couplings`. These are in the order of the mesh's
     * graph, with one more for the rows of ghosts.
     */
    void
    assemble(const PackedFields<float> &values,
             const StepSize &step,
             PackedFields<float> &rows,
             multigrid::StepCoupling *couplings);

    /// The same without the derivative, in a third of the time.
    void
    add_rows(const PackedFields<float> &values,
             const StepSize &step,
             PackedFields<float> &rows);

    /// Takes s through a step that ended at `values`. An endless one makes it tau L.
    void
    advance_subscales(const PackedFields<float> &values, double step_length);

    /// By cell.
    std::vector<float>
    subscales() const;

    void
    set_subscales(const std::vector<float> &by_cell);

  private:
    static constexpr unsigned int n_lanes = Pack<float>::n_lanes;

    /// Adds the weak form, and hands what it needed to `then(geometry, lanes, advection,
    /// viscosity, tau)`.
    template <typename Then>
    void
    integrate(const PackedFields<float> &values,
              const StepSize &step,
              PackedFields<float> &rows,
              const Then &then);

    const Discretization &space;
    StoredCells cells;
    /// All by slot. The couplings of each pair of corners, by lane.
    std::vector<std::array<std::array<unsigned int, n_lanes>, 16>> places;
    /// The end of the couplings that this slot and those before it touch.
    std::vector<unsigned int> reaches;
    std::vector<Pack<float>> viscosities;
    std::vector<Pack<float>> subscale_packs;
  };
} // namespace hb_ns::marching
