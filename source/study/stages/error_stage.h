#pragma once

#include "run.h"

namespace hb_ns
{
  /// From a converged flow to the error of its mesh.
  class ErrorStage : public Stage
  {
  public:
    explicit ErrorStage(Run &run)
      : Stage(run, "error estimate")
    {
    }

    bool
    perform() override;

    /// It takes less time than the flow, which is saved.
    void
    save() override
    {
    }

    /// Prints the errors that are known.
    void
    print() const;

    /// Warns if they miss Mesh/Target error, and says what would meet it.
    void
    judge() const;

  private:
    std::string
    advice_on_mesh(double excess) const;
  };
} // namespace hb_ns
