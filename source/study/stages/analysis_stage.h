#pragma once

#include "flow_stage.h"

namespace hb_ns
{
  /// From a solution to its results, which then replace those in the folder.
  class AnalysisStage : public Stage
  {
  public:
    /// Without a `flow`, the solution's is a stored one, and only its scalars are new.
    AnalysisStage(Run &run, FlowStage *flow, Addendum addendum = {})
      : Stage(run, "analysis")
      , flow(flow)
      , addendum(std::move(addendum))
    {
    }

    bool
    perform() override;

    /// Its results are their own backup.
    void
    save() override
    {
    }

    /// On the first rank.
    Scalars scalars;

  private:
    FlowStage *flow;
    Addendum addendum;
  };
} // namespace hb_ns
