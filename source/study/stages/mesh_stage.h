#pragma once

#include "run.h"

namespace hb_ns
{
  /// From the Mesh subsection to a distributed mesh.
  class MeshStage : public Stage
  {
  public:
    explicit MeshStage(Run &run)
      : Stage(run, "mesh")
    {
    }

    /// Reads or makes the mesh on the first rank, or takes that of an unfinished run in
    /// the folder.
    void
    load();

    bool
    perform() override;

    void
    save() override;

  private:
    /// Of the input that gave the mesh; empty unless it is worth saving.
    std::string key;
  };
} // namespace hb_ns
