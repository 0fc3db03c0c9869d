#pragma once

#include "equations/flow_model.h"
#include "solvers/settings.h"
#include "transport/transport.h"

namespace hb_ns
{
  /// What every rank reads from a parameter file: all but the mesh, the boundaries and
  /// the results.
  struct CaseParameters
  {
    /// Declares every subsection except Boundaries.
    explicit CaseParameters(Section &parameters);

    Units units;
    Partitioner partitioner;
    FlowModel::Physics physics;
    SolverSettings solver;
    TransportSettings transport;
  };

  /// Declares only the top level and the Mesh subsection, and returns the case's units.
  Units
  declare_mesh(Section &parameters);

  /// The names, numbers and globs, before there is a mesh to check them against.
  std::vector<std::string>
  faces_named_in(const Section &boundaries);

  /// Every entry with its default and description, as a parameter file.
  std::string
  parameter_template();

  /// The same as the manual's page.
  std::string
  parameter_manual();
} // namespace hb_ns
