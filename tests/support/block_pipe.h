#pragma once

#include "boundary/boundary_conditions.h"

#include <support/files.h>

namespace hb_ns::tests
{
  /**
   * A pipe along z from 0, with the faces inlet, outlet and wall, numbered 1 to 3. It is
   * a mapped block of cells, so it is made at once and is the same on every machine.
   */
  Mesh
  block_pipe(double radius,
             double length,
             unsigned int cells_per_radius,
             unsigned int n_layers);

  /// A subsection of a parameter file, with "Type = wall | Faces = a" for its lines.
  std::string
  subsection(const std::string &name, const std::string &settings);

  /// Boundary conditions from text, with the mesh, the files and the log that they use.
  struct BoundaryCase
  {
    /// Takes the subsections of Boundaries; the wall's is added unless it is among them.
    const BoundaryConditions &
    read(const std::string &subsections);

    Mesh mesh = block_pipe(1, 2, 3, 2);
    BoundarySetting setting{Units(), 1, 0.04, 0.8};
    TemporaryFolder folder;
    Log log;
    Section parameters;
    std::unique_ptr<BoundaryConditions> conditions;
  };
} // namespace hb_ns::tests
