#pragma once

#include "reading.h"
#include "solvers/marching/step/marched_outlets.h"

namespace hb_ns::marching
{
  /**
   * Follows the cycles at one step size: how far they still are from where they are
   * heading, and whether that is one cycle or a crowd of them, which is then averaged.
   */
  class Settling
  {
  public:
    /// `start` is the state at which the first cycle begins.
    Settling(const FlowModel &model,
             const std::vector<unsigned int> &fixed,
             const std::vector<double> &start);

    /// Cycles with other steps than the last begin anew.
    void
    add(CycleSeries cycle,
        const std::vector<double> &end,
        const MarchedOutlets::Imbalance &outlets);

    /// Takes the state at the end of a cycle that is no part of the result, and returns
    /// its relative change.
    double
    shift_to(const std::vector<double> &end);

    /// The last cycle, or the phase average.
    const CycleSeries &
    result() const
    {
      return wanders() ? average : last;
    }

    const Reading &
    reading() const
    {
      return wanders() ? average_reading : last_reading;
    }

    /// Whether the flow differs from beat to beat, with no end in sight.
    bool
    wanders() const
    {
      return n_averaged > 1;
    }

    /// That of a Solution, on the first rank.
    std::vector<double>
    shear_excess() const;

    /// Whether it is clear if it does.
    bool
    is_decided() const;

    /// Whether all that users report is within `bound` of where it is heading.
    bool
    is_settled(double bound) const;

    void
    transfer(Archive &archive);

    const Reader reader;
    /// At this step size.
    unsigned int n_cycles = 0;
    unsigned int n_averaged = 1;
    /// From the cycle before. For a flow that wanders, the root mean square of those.
    Errors change;
    /// What more cycles would still change in result().
    Errors remaining;
    /// The share of a slow transient that outlives a cycle.
    double persistence = 0;
    /// The root mean square over volume and period.
    double speed = 0;

  private:
    /// Learns from the change of the cycle's end how fast a transient dies.
    void
    compare_shifts(const std::vector<float> &earlier_shift);

    /// Begins, continues or ends the phase average.
    void
    judge_wandering(const CycleSeries &cycle,
                    const Reading &before,
                    const Errors &new_change);

    /// What all further changes add up to.
    double
    what_remains(double last_change) const;

    const FlowModel &model;
    const std::vector<unsigned int> &fixed;
    CycleSeries last;
    CycleSeries average;
    Reading last_reading;
    Reading average_reading;
    /// Over the averaged cycles.
    std::vector<double> mean_tawss;

    /// The velocity at the end of the last cycle, and its change from the one before.
    std::vector<float> end_velocity;
    std::vector<float> end_change;
    unsigned int n_ends = 0;
    /// The size of that change over the one before it.
    double contraction = 1;
    double pressure_imbalance = 0;
  };
} // namespace hb_ns::marching
