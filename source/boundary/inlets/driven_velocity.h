#pragma once

#include "velocity_condition.h"

namespace hb_ns
{
  /// The prescribed velocities of all faces, joined at the vertices that they share.
  class DrivenVelocity
  {
  public:
    struct Part
    {
      const Patch *patch;
      const VelocityCondition *condition;
    };

    DrivenVelocity() = default;

    DrivenVelocity(std::vector<Part> parts, const std::vector<bool> &on_wall);

    /**
     * For a domain without an outlet: from now on removes the net flux, which
     * interpolation leaves even in data without divergence. Refuses a large one.
     */
    void
    balance(double period, const Section &boundaries, const Units &units);

    const std::vector<unsigned int> &
    vertices() const;

    std::vector<Vector3<Complex>>
    harmonic(unsigned int k) const;

    /// A harmonic of the flow into the domain.
    Complex
    inflow(unsigned int k) const;

    std::vector<Point>
    at(double time) const;

  private:
    template <typename Number, typename Values>
    std::vector<Vector3<Number>>
    join(const Values &values_of) const;

    /// A vertex of a part, its place among vertices(), and its weight there.
    struct Link
    {
      unsigned int local;
      unsigned int place;
      double weight;
    };

    std::vector<Part> parts;
    std::vector<std::vector<Link>> links;
    std::vector<unsigned int> driven;
    std::vector<Point> normals;
    /// A velocity of unit outward flux; empty unless the flux is balanced.
    std::vector<Point> correction;
  };
} // namespace hb_ns
