#pragma once

#include <cmath>

/**
 * @file
 * What the methods cost, in linear iterations on one instant of the mesh. Counting these
 * in place of seconds makes the choice of method the same on every machine and every day.
 * The ratios are from the timer's tables of the benchmark's cases.
 */
namespace hb_ns
{
  /// The cell loops take so many instants at once.
  inline constexpr unsigned int points_in_pack = 8;

  /// One Newton step of harmonic balance.
  inline double
  newton_work(const unsigned int n_points,
              const double n_iterations,
              const bool smooths_instants)
  {
    constexpr double residual_and_factors = 4;
    const double n_lanes =
      n_points == 1 ? 4 : points_in_pack * std::ceil(1. * n_points / points_in_pack);
    return n_lanes * (smooths_instants ? 2 : 1) * (n_iterations + residual_and_factors);
  }

  /// One cycle of time stepping.
  inline double
  cycle_work(const unsigned int n_steps, const unsigned int n_iterations)
  {
    constexpr double assembly = 3;
    return n_iterations + assembly * n_steps;
  }

  /// A whole run of time stepping, for data that need `n_points`.
  inline double
  marching_work(const unsigned int n_points, const double target_error)
  {
    constexpr double per_step = 6;
    // The steps of all cycles and step sizes together, at an error of 2 %.
    const double n_steps = 50. * std::fmax(n_points, 16);
    return per_step * n_steps * std::sqrt(0.02 / target_error);
  }
} // namespace hb_ns
