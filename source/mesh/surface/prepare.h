#pragma once

#include "surface.h"

#include <hb_ns/base/log.h>

namespace hb_ns
{
  /**
   * A closed surface that faces outwards and has named walls and caps, from the faces of
   * any mesh. `wanted_faces` are the names, numbers and globs by which a case refers to
   * faces: a face that it calls by its number keeps that as its name.
   */
  Surface
  prepare_surface(const Mesh &raw,
                  const std::vector<std::string> &wanted_faces,
                  Log &log);
} // namespace hb_ns
