#pragma once

#include "imported_case.h"

#include <pugixml.hpp>

#include <set>

namespace hb_ns
{
  /// solver.xml. It remembers which of its elements have been asked for.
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

    double
    number(Node parent, const std::string &name);

    std::string
    path(Node parent, const std::string &name);

    std::string
    place(Node node) const;

    /// Sorts the children that nobody asked for into the harmless and the omitted.
    void
    account_for_the_rest(Node parent, ImportedCase &imported) const;

  private:
    std::string
    place_at(std::ptrdiff_t offset) const;

    std::string file;
    std::string content;
    pugi::xml_document document;
    std::set<Node> used;
  };
} // namespace hb_ns
