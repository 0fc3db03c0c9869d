#pragma once

#include "discretization/packed_fields.h"
#include "problem.h"

#include <optional>

namespace hb_ns
{
  /**
   * The derivative of the Residual, applied by evaluating the weak form on dual
   * numbers. Single precision is enough: it only steers Newton's method.
   */
  class Jacobian
  {
  public:
    explicit Jacobian(const Problem &problem);

    /// `pseudo_mass` is added to the momentum diagonal, by owned vertex and instant,
    /// unless it is empty.
    void
    linearize(const std::vector<double> &state, std::vector<float> pseudo_mass);

    /// The residual's own rule makes the derivative exact. On most meshes the other is
    /// close enough for Newton's method.
    enum class Rule
    {
      four_points,
      centre
    };

    void
    vmult(std::vector<float> &rows,
          const std::vector<float> &direction,
          Rule rule = Rule::four_points);

    /// Frees what only vmult() needs.
    void
    release_work_space()
    {
      held_changes.reset();
      held_sums.reset();
    }

    const PackedFields<float> &
    state() const
    {
      return values;
    }

    const std::vector<float> &
    pseudo_mass() const
    {
      return masses;
    }

    /// The viscosity of a cell, averaged over the instants.
    float
    mean_viscosity(std::size_t cell) const;

  private:
    /// Adds the cells' rows for the `changes` to the `sums`.
    template <Rule rule>
    void
    integrate_cells(const PackedFields<float> &changes, PackedFields<float> &sums);

    const Problem &problem;
    PackedFields<float> values;
    /// Empty until a product needs them.
    std::optional<PackedFields<float>> held_changes;
    std::optional<PackedFields<float>> held_sums;
    std::vector<float> masses;
    /// Where it varies: the viscosity and its derivative by the squared shear rate, by
    /// slot.
    std::vector<Pack<float>> viscosities;
    std::vector<Pack<float>> viscosity_slopes;
  };
} // namespace hb_ns
