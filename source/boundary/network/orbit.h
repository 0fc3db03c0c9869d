#pragma once

#include "network.h"

namespace hb_ns::network
{
  /**
   * The periodic state of a network, on a grid fine enough for its valves.
   *
   * A cycle of backward differences of second order takes what the blocks store to what
   * they store a period later. Anderson's method finds the fixed point of that map. It
   * only ever mixes states that cycles have given, so a closed loop keeps the blood
   * volume of its initial condition, whatever holds that volume.
   */
  class Orbit
  {
  public:
    static constexpr unsigned int n_steps = 1000;

    /// The network must outlive this object.
    explicit Orbit(const Network &network);

    ~Orbit();

    /// From the initial condition, or from the last result if blocks have changed since.
    /// Throws an InputError if there is none.
    void
    find();

    /// A variable at equally spaced instants from t = 0, without the end.
    std::vector<double>
    curve(unsigned int variable) const;

    /// All variables at the end of each step.
    std::vector<std::vector<double>> states;
    /// On both grids together.
    unsigned int n_cycles = 0;

  private:
    class Search;
    std::unique_ptr<Search> search;
  };

  /// A column of network.csv.
  struct NetworkCurve
  {
    std::string name;
    Kind kind;
    /// As Orbit::curve() gives them.
    std::vector<double> values;
  };

  std::vector<NetworkCurve>
  curves_of(const Network &network, const Orbit &orbit);
} // namespace hb_ns::network
