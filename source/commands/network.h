#pragma once

#include <string>

namespace hb_ns
{
  /// `hb_ns network`: prints the periodic state's means and extremes, and writes
  /// network.csv into `folder`.
  void
  solve_network(const std::string &file, const std::string &folder);
} // namespace hb_ns
