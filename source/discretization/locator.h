#pragma once

#include <hb_ns/discretization/functional.h>

#include <memory>

namespace hb_ns
{
  /// locate() for any number of points, by deal.II's R-tree. Threads may share one.
  class Locator
  {
  public:
    /// How far outside a cell a point may lie, as a share of the cell's height.
    static constexpr double reach = 0.2;

    /// The mesh must outlive this object.
    explicit Locator(const Mesh &mesh);
    ~Locator();

    std::optional<MeshPoint>
    find(const Point &point) const;

    /// The same, with an InputError for a point outside.
    MeshPoint
    require(const Point &point) const;

  private:
    struct Tree;

    const Mesh &mesh;
    std::unique_ptr<Tree> tree;
  };

  /// Velocity and pressure at one place and instant.
  std::array<double, 4>
  flow_at(const PeriodicField &flow, const MeshPoint &place, double time);
} // namespace hb_ns
