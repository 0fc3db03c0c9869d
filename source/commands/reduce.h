#pragma once

#include <hb_ns/base/parameters.h>

namespace hb_ns
{
  /// `hb_ns reduce`: the run in `folder`, which has these parameters, as an input file of
  /// svZeroDSolver.
  std::string
  reduce_run(Section parameters, const std::string &folder);
} // namespace hb_ns
