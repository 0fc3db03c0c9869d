#pragma once

#include "memory.h"
#include "methods.h"

/// @file The method and the time points with which a solve begins.
namespace hb_ns
{
  /// `auto` needs a few harmonics to see how they decay. It starts below the largest N,
  /// because the flow often damps what a rough waveform holds.
  inline constexpr unsigned int fewest_automatic_points = 7;
  inline constexpr unsigned int most_points_at_first = 31;
  inline constexpr unsigned int most_automatic_points = 63;

  /// The cell loops take the instants in packs, so the largest odd N that a number of
  /// packs holds costs little more than the smallest.
  unsigned int
  more_points_than(unsigned int n_points);

  /// What is known before a solve, the same on every rank.
  struct Outlook
  {
    bool is_steady = false;
    /// The N that was asked for, or that the data need.
    unsigned int n_points = 1;
    /// The N that the guess needs; 0 without one.
    unsigned int n_guessed_points = 0;
    /// Whether time stepping found the guess, and whether it is to go on from a step.
    bool is_marched = false;
    bool resumes_march = false;
  };

  /// What runs first.
  struct Attempt
  {
    /// Never `automatic`.
    Method method;
    unsigned int n_points;
    /// Why `Method = auto` steps in time, if it does.
    std::string reason = {};
  };

  Attempt
  marching_attempt(const SolverSettings &settings, std::string reason);

  Attempt
  first_attempt(const Outlook &outlook,
                const SolverSettings &settings,
                const MemoryBudget &memory);

} // namespace hb_ns
