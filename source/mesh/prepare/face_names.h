#pragma once

#include "mesh/surface/surface.h"

/// @file The names of a surface's faces, and the items by which a case refers to them.
namespace hb_ns
{
  bool
  is_wanted(const std::string &name, const std::vector<std::string> &wanted);

  /// The new caps come last, by falling area, under names and numbers that are free.
  void
  name_new_caps(Surface &surface);

  /// Whether there are items, and each would stand for some face if the new caps were
  /// named.
  bool
  has_all_wanted(Surface surface, const std::vector<std::string> &wanted);

  void
  keep_wanted_numbers(Surface &surface, const std::vector<std::string> &wanted);
} // namespace hb_ns
