#pragma once

#include "base/timer.h"
#include "equations/jacobian.h"
#include "solvers/linear/multigrid.h"

#include <memory>

namespace hb_ns::multigrid
{

  /// One V-cycle for each harmonic of the time-averaged Jacobian.
  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /// Assembles and factors at the Jacobian's state.
    virtual void
    update(const Jacobian &jacobian, Jacobian::Rule rule) = 0;

    virtual void
    vmult(std::vector<float> &correction,
          const std::vector<float> &rows,
          Ending ending) = 0;
  };

  std::unique_ptr<Preconditioner>
  make_preconditioner(const Problem &problem, Timer &timer);
} // namespace hb_ns::multigrid
