#pragma once

#include <stdexcept>

namespace hb_ns
{
  /**
   * A fault that the user can mend. The message names the file, the value and the
   * remedy; the program prints it once and exits with status 2.
   */
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace hb_ns
