#pragma once

#include "run.h"

namespace hb_ns
{
  /// From a solved flow to the scalars that it carries.
  class TransportStage : public Stage
  {
  public:
    explicit TransportStage(Run &run)
      : Stage(run, "transport")
    {
    }

    /// Takes as its guesses what an unfinished run has left in a folder.
    void
    restart_from(const std::string &folder);

    /// Throws an InputError unless the memory for the solution's scalars is free.
    void
    check_memory();

    bool
    perform() override;

    void
    save() override;

    /// Its guesses, and then how far it has come.
    ScalarFields reached;

  private:
    unsigned int
    time_points();
  };
} // namespace hb_ns
