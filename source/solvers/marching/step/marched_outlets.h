#pragma once

#include "equations/discretization.h"
#include "solvers/marching/archive.h"

#include <hb_ns/solvers/solution.h>

namespace hb_ns::marching
{
  /**
   * The lumped outlets during time stepping. A capacitor takes many cycles to charge, so
   * each cycle starts them on the periodic orbit of the flows that they are heading for.
   * These come from a star of resistances, which stands in for the vessels. Only the
   * first rank does the work.
   */
  class MarchedOutlets
  {
  public:
    /// How far the means of a cycle were from that orbit, as fractions.
    struct Imbalance
    {
      double flow = 0;
      double pressure = 0;
      /// How far elastic walls are below their orbit, as a pressure.
      double wall_pressure = 0;
    };

    /// Heads for the orbit next to `guess`, which may be empty, at this model's inflow.
    MarchedOutlets(FlowModel &model,
                   const Discretization &space,
                   const PartialField &guess);

    void
    begin_cycle(unsigned int n_steps);

    /// Those at the end of the next step, on every rank.
    std::vector<OutletState::Law>
    next_laws();

    void
    advance(const std::vector<double> &flows, double wall_flow);

    /// A network answers the cycle here, as `faces` has it.
    Imbalance
    end_cycle(const std::vector<FaceSamples> &faces);

    void
    transfer(Archive &archive);

  private:
    struct Branch
    {
      const Outlet *outlet;
      double cap_resistance;
      /// The harmonics of the flow on whose orbit a cycle starts.
      std::vector<Complex> orbit = {};
      std::unique_ptr<OutletState> state = {};
      /// At the ends of this cycle's steps.
      std::vector<double> flows = {};
      std::vector<double> pressures = {};
    };

    /**
     * Corrects the orbits for pressures that exceed theirs by `excess`, by branch and
     * harmonic, and for so much more inflow. Returns the rise of the mean pressure in the
     * vessels.
     */
    double
    correct_orbits(const std::vector<std::vector<Complex>> &excess,
                   const std::vector<double> &resistances,
                   const std::vector<Complex> &more_inflow);

    /// What is left at the end of a cycle of an error in the walls' pressure, per its
    /// mean in that cycle.
    double
    lasting_share() const;

    /// From the mean pressures and flows. Too little is safe, too much is not.
    std::vector<double>
    vessel_resistances() const;

    /// The harmonics of the cycle's pressure, less those on the orbit of its flow.
    std::vector<Complex>
    excess_pressure(const Branch &branch) const;

    /// Adds by how much that changes the inflow.
    void
    exchange(const std::vector<FaceSamples> &faces, std::vector<Complex> &more_inflow);

    void
    transfer_signals(Archive &archive);

    FlowModel &model;
    MPI_Comm communicator;
    double period;
    /// The elastic walls are a capacitor at the centre of the star, unless a network sees
    /// to them.
    double compliance;
    /// What they have taken up in this cycle.
    double wall_volume = 0;
    double time_step = 0;
    std::vector<Branch> branches;
  };
} // namespace hb_ns::marching
