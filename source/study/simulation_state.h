#pragma once

#include "base/parallel/guest.h"
#include "case.h"
#include "discretization/locator.h"

#include <hb_ns/study/simulation.h>

namespace hb_ns
{
  struct Simulation::Implementation
  {
    explicit Implementation(MPI_Comm host_communicator);

    /// Runs `work` on one thread, and makes any rank's failure that of all.
    void
    guarded(const std::function<void()> &work) const;

    void
    open(const Section &parameters, const std::shared_ptr<Geometry> &geometry);

    /// Throws an InputError before the first solve.
    const Solution &
    solved() const;

    std::array<double, 4>
    values_at(const Point &point, double time) const;

    /// Shared with whatever holds the triangulation, which talks on it.
    std::shared_ptr<const OwnCommunicator> communicator;
    Log log;
    std::optional<Case> run;
    /// For the first rank's mesh.
    std::optional<Locator> locator;
    Solution gathered;
    /// That, after a solve that has come to its end.
    const Solution *solution = nullptr;
  };
} // namespace hb_ns
