#pragma once

#include "imported_case.h"

namespace hb_ns
{
  /// The outlets in the order of their list in solver.inp.
  using ImportedOutlets = std::vector<ImportedCondition *>;

  /// Gives the outlets their values from the case's rcrt.dat.
  void
  import_rcr_outlets(ImportedCase &imported, const ImportedOutlets &outlets);

  /// The same from cort.dat, whose polynomials are turned back into a circuit.
  void
  import_coronary_outlets(ImportedCase &imported, const ImportedOutlets &outlets);
} // namespace hb_ns
