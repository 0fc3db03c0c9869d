#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

#include <functional>
#include <set>

namespace hb_ns
{
  /// The text of mesh.html: the faces, two cuts behind the largest cap, and the quality.
  std::string
  mesh_html(const Mesh &mesh, const std::set<std::string> &caps, const Log &log);

  /// Runs `work`. If that refuses a surface, a page in `folder` shows the place, and the
  /// error names it.
  void
  with_picture_of_fault(const std::string &folder, const std::function<void()> &work);

  /// Once the surface is mended, that page would mislead.
  void
  remove_picture_of_fault(const std::string &folder);
} // namespace hb_ns
