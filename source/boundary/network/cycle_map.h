#pragma once

#include "network.h"
#include "sparse_lu.h"

#include <Eigen/Core>

namespace hb_ns::network
{
  /**
   * Steps a network through one period. A state is what each equation stores at t = 0,
   * and then how much that rose in the last step, scaled to a step of `reference_steps`
   * in a period.
   */
  class CycleMap
  {
  public:
    static constexpr double reference_steps = 1000;

    /// Refuses a singular circuit.
    explicit CycleMap(const Network &network);

    /// Returns whether every step could be solved.
    bool
    advance(Eigen::VectorXd &state, unsigned int n_steps);

    /// Makes the culprit a variable that this number of a state stores.
    void
    blame_row(std::size_t row);

    const Network &network;
    /// That of the initial condition.
    Eigen::VectorXd initial_state;
    /// Of the last cycle: the variables after each step, and a size that matters in each
    /// stored number.
    std::vector<std::vector<double>> steps;
    Eigen::VectorXd scales;
    /// The variable that gave the last trouble.
    unsigned int culprit = 0;

  private:
    /// Solves rate stored + rest = history for `values`, from their guess.
    bool
    solve_step(double time,
               double rate,
               const Eigen::VectorXd &history,
               std::vector<double> &values);

    std::size_t
    kind_of(unsigned int variable) const;

    Equations equations;
    SparseLu matrix;
    std::vector<double> change;
    /// The largest of each Kind.
    std::array<double, 3> sizes{};
    std::vector<double> first_guess;
  };
} // namespace hb_ns::network
