#pragma once

#include <hb_ns/mesh/mesh.h>

#include <set>

namespace hb_ns
{
  /// A still picture of a vessel with its caps' names, in which a wrong inlet stands out.
  struct VesselPicture
  {
    /// Inlets are red, and outlets blue.
    std::string
    svg(const Mesh &mesh) const;

    std::set<std::string> inlets, outlets;
    /// The mesh's unit of length.
    double unit_in_mm = 1;
    /// Lines of text below it.
    std::vector<std::string> captions = {};
  };

  /// Whether the file is such a picture, which another may replace.
  bool
  is_vessel_picture(const std::string &file);

  /// The file itself, or a spare name if something other than a picture is there.
  std::string
  place_for_picture(const std::string &file);
} // namespace hb_ns
