#pragma once

#include <pugixml.hpp>

#include <string>

namespace hb_ns
{
  /// The attribute in which each element of a solver's document has its file and line.
  inline constexpr const char *place_attribute = "hb_ns.place";

  /// Whether the text is svFSI's input, and not svSolver's or a mesh.
  bool
  is_svfsi_inp(const std::string &text);

  /// Rewrites svFSI.inp as the solver.xml that svMultiPhysics would take for it.
  void
  translate_svfsi_inp(const std::string &text,
                      const std::string &file,
                      pugi::xml_document &document);
} // namespace hb_ns
