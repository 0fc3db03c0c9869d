#pragma once

#include "level_matrix.h"
#include "membrane_solver.h"

namespace hb_ns::multigrid
{
  /**
   * The elastic walls' part in a cycle: one Robin-Robin iteration. The fluid's levels see
   * each wall vertex as a spring that yields to its own pressure, so they carry the pulse
   * wave. Before and after them the whole membrane is solved, and sees the fluid as a
   * mass.
   */
  template <typename Node, typename Entry>
  class WallCorrection
  {
  public:
    WallCorrection(const Discretization &space, double frequency);

    /// For the harmonics of the problem, whose fluid has this rate of pseudo-time.
    void
    set_harmonics(double pseudo_rate);

    /// For a time step with du/dt = rate u + what is known.
    void
    set_step(double rate);

    /// The springs' flow per pressure, as LevelMatrix takes it.
    std::vector<std::complex<float>>
    admittances() const;

    /// Takes the walls' rows out of `right_side`, and puts in what their answer does to
    /// the fluid.
    void
    predict(const LevelMatrix<Entry> &matrix, Node *right_side);

    /// Adds the walls' velocities to the fluid's `x`, which has room for its ghosts.
    void
    correct(const LevelMatrix<Entry> &matrix, Node *right_side, Node *x);

  private:
    void
    set_rates(std::vector<MembraneSolver::Rates> new_rates);

    /// What it takes to move the fluid's mass with `velocity`.
    Node
    fluid_force(std::size_t node, std::size_t j, const Node &velocity) const;

    /// Calls `action(node, j, place in loads, place in a level's vector)` for each j of
    /// the rates.
    template <typename Action>
    void
    for_each_value(const Action &action) const;

    /// Takes the wall couplings times `x` off `right_side`, and moves the walls' rows to
    /// `loads`.
    void
    subtract_couplings(const LevelMatrix<Entry> &matrix, Node *x, Node *right_side);

    void
    take_loads(Node *right_side);

    void
    clear_prescribed_velocities(Node *x) const;

    const Discretization &space;
    const std::size_t n_harmonics;
    const double frequency;
    MembraneSolver membrane;
    /// Of the harmonics that move, which are the last ones.
    std::vector<MembraneSolver::Rates> rates;
    double factored_rate = 0;
    std::vector<unsigned int> prescribed;
    /// All by node and harmonic that moves. A mobility is one over the impedance of a
    /// spring.
    std::vector<std::complex<float>> mobilities;
    std::vector<Node> loads;
    std::vector<Node> predicted;
    std::vector<Node> velocities;
    /// By vertex and harmonic; zero off the walls.
    std::vector<Node> motion;
  };
} // namespace hb_ns::multigrid
