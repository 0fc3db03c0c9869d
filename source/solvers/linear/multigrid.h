#pragma once

#include "aggregation.h"
#include "base/timer.h"
#include "coarse_solver.h"
#include "solvers/linear/factors/smoother.h"
#include "wall_correction.h"

#include <deque>

namespace hb_ns::multigrid
{
  /// Whether the finest level is smoothed again after its coarse correction.
  enum class Ending
  {
    smoothed,
    coarse
  };

  /// A V-cycle on velocity and pressure together, for each harmonic of a problem.
  template <typename Node, typename Entry>
  class Multigrid
  {
  public:
    /// `galerkin` holds only gradient and divergence, without least-squares terms. A
    /// single instant has no `frequency`.
    Multigrid(const Discretization &space,
              double frequency,
              LevelMatrix<Entry> galerkin,
              Timer &timer);

    /// The caller assembles it. Cycles work with older factors too, only less well.
    LevelMatrix<Entry> &
    matrix()
    {
      return levels[0].matrix;
    }

    /// Brings the coarser levels and all factors to matrix().
    void
    factor();

    /// By owned vertex and harmonic.
    Node *
    right_side()
    {
      return levels[0].right_side.data();
    }

    /// Returns the correction for right_side(). Only the velocities of vertices with
    /// momentum rows mean anything.
    const Node *
    cycle(Ending ending);

    /// Before a cycle the right sides of P - Z Q on the first rank, after it P; by outlet
    /// and harmonic, in the pressure's place.
    std::vector<Node> outlets;
    /// If walls move. The caller sets its rates before factor().
    std::optional<WallCorrection<Node, Entry>> wall;

  private:
    struct Level
    {
      LevelMatrix<Entry> matrix;
      Halo halo;
      std::vector<Entry> galerkin_couplings = {};
      std::vector<Node> right_side = {};
      std::vector<Node> x = {};
      std::vector<Node> defect = {};
      std::optional<Smoother<Node>> smoother = {};
      std::optional<Aggregation> aggregation = {};
    };

    void
    add_level(LevelMatrix<Entry> matrix, const Halo &halo);

    void
    compute_defect(Level &level) const;

    /// The smoother holds the outlets' pressures at zero, but its flows count in their
    /// rows.
    void
    move_flows_to_outlets(const Level &level);

    void
    subtract_outlet_pressures(Level &level) const;

    /// The first smoothing and the coarse correction.
    void
    descend(unsigned int l);

    void
    smooth_again(Level &level);

    const Discretization &space;
    Timer &timer;
    const std::size_t n_harmonics;
    const double frequency;
    std::deque<Level> levels;
    std::optional<CoarseSolver<Node>> coarse_solver;
  };
} // namespace hb_ns::multigrid
