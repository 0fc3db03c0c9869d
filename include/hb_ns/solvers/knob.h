#pragma once
#include <cstdlib>

namespace hb_ns
{
  inline double
  knob(const char *name, double value)
  {
    const char *text = std::getenv(name);
    return text != nullptr ? std::atof(text) : value;
  }
} // namespace hb_ns
