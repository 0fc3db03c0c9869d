#pragma once

#include "imported_case.h"

#include <pugixml.hpp>

#include <set>

namespace hb_ns
{
  /// solver.xml with the files that it includes, or svFSI.inp. It remembers which of its
  /// elements have been asked for.
  class SolverXml
  {
  public:
    using Node = pugi::xml_node;

    explicit SolverXml(const std::string &file);

    Node
    root() const;

    std::vector<Node>
    children(Node parent, const std::string &name);

    /// Null if there is none, unless it `is_required`.
    Node
    child(Node parent, const std::string &name, bool is_required = false);

    std::string
    word(Node parent, const std::string &name, const std::string &otherwise);

    /// `otherwise` if there is no such element.
    bool
    flag(Node parent, const std::string &name, bool otherwise);

    double
    number(Node parent, const std::string &name);

    std::string
    path(Node parent, const std::string &name);

    static std::string
    place(Node node);

    /// Sorts the children that nobody asked for into the harmless and the omitted.
    void
    account_for_the_rest(Node parent, ImportedCase &imported) const;

  private:
    pugi::xml_document document;
    std::set<Node> used;
  };
} // namespace hb_ns
