#pragma once

#include "base/parameters/places.h"

#include <hb_ns/results/result.h>

namespace hb_ns
{
  [[noreturn]] void
  reject_outside(const ResultInput &input,
                 const std::string &entry,
                 const NamedPlace &place);
} // namespace hb_ns
