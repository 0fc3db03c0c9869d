#pragma once

#include "lane_factors.h"
#include "scalar_equations.h"
#include "solvers/linear/flexible_gmres.h"

namespace hb_ns::transport
{
  /**
   * GMRES, preconditioned as the flow is: first each harmonic with the time-averaged
   * matrix, on a clock that runs at the flow's pace, then each instant with its own.
   * Blood's transport is nearly all advection, which coarse levels do not help, so both
   * are incomplete factors of the mesh's own level.
   */
  class ScalarSolver
  {
  public:
    struct Outcome
    {
      unsigned int iterations = 0;
      double reduction = 1;
    };

    static constexpr double tolerance = 1e-4;

    ScalarSolver(const CarryingFlow &flow, double diffusivity);

    /// Starts from `c` unless that is empty. It stays a fair guess if the run is
    /// interrupted.
    Outcome
    solve(const CarriedScalar &scalar, std::vector<double> &c);

    ScalarEquations equations;

  private:
    using Vector = FlexibleGmres::Vector;

    /// Those of a clock that runs at the flow's pace: its speed at each instant over the
    /// mean.
    void
    find_harmonics(const std::vector<double> &paces);

    void
    factor();

    void
    add_harmonic_correction(const Vector &defect, Vector &c);

    void
    add_instant_correction(const Vector &defect, Vector &c);

    /// By the weights, or with a `power` of -1 by their inverses.
    template <typename Number>
    void
    scale_rows(std::vector<Number> &values, int power) const;

    void
    precondition(Vector &c, const Vector &weighted_rows);

    const DistributedMesh &mesh;
    const TimeGrid &time;
    Graph pattern;

    struct MeanEntry
    {
      float transport = 0;
      float mass = 0;
    };

    std::vector<MeanEntry> mean_entries;
    /// By pack.
    std::vector<LaneFactors<Harmonics>> of_harmonics;
    std::vector<LaneFactors<Instants>> of_instants;
    /// For each pack of harmonics: to their real and then their imaginary parts, and
    /// back.
    std::vector<LaneMatrix> analyses;
    std::vector<LaneMatrix> syntheses;
    std::vector<Instants> frequencies;
    /// By owned vertex.
    std::vector<float> weights;
    /// The share of first-order upwinding in the factors. With all of it they cannot
    /// break down.
    float stabilizer = 0.1;
    FlexibleGmres gmres;
    Vector rows;
    Vector product;
    std::vector<Harmonics> harmonics;
    std::vector<Instants> instants;
  };
} // namespace hb_ns::transport
