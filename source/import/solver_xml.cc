#include "solver_xml.h"

#include "base/limits.h"
#include "base/text/text.h"
#include "base/text/text_file.h"
#include "base/text/xml.h"
#include "svfsi_inp.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// Parses a file, and notes each element's place in it.
    struct PlaceMarker : pugi::xml_tree_walker
    {
      PlaceMarker(const std::string &file, pugi::xml_document &document)
        : file(file)
        , text(read_text_file(file))
      {
        if (!starts_with(trim(text), "<") && is_svfsi_inp(text))
          translate_svfsi_inp(text, file, document);
        else
          {
            parse_xml(text, file, document);
            document.traverse(*this);
          }
      }

      bool
      for_each(pugi::xml_node &node) override
      {
        if (node.type() != pugi::node_element)
          return true;
        const std::ptrdiff_t next =
          std::clamp<std::ptrdiff_t>(node.offset_debug(), offset, text.size());
        line += std::count(text.begin() + offset, text.begin() + next, '\n');
        offset = next;
        node.prepend_attribute(place_attribute) = file_and_line(file, line).c_str();
        return true;
      }

      std::string file, text;
      std::ptrdiff_t offset = 0;
      std::size_t line = 1;
    };

    bool
    is_false(const std::string &value)
    {
      return is_among(value, "false f 0 off no");
    }
  } // namespace

  SolverXml::SolverXml(const std::string &file)
  {
    const PlaceMarker marker(file, document);
    const auto is_include = [](const Node node) {
      return same_name(node.name(), "Include_xml");
    };
    for (std::size_t n_included = 1; const Node include = document.find_node(is_include);
         ++n_included)
      {
        if (n_included > limits::max_included_files)
          throw InputError(
            fmt::format("{}: that makes more than {} included files. Does one "
                        "include itself?",
                        place(include), limits::max_included_files));
        pugi::xml_document other;
        const PlaceMarker other_marker(
          path_beside(file, imported_path(include.child_value())), other);
        Node parent = include.parent();
        for (const Node node : other.document_element())
          parent.insert_copy_before(node, include);
        parent.remove_child(include);
      }
  }

  SolverXml::Node
  SolverXml::root() const
  {
    return document.document_element();
  }

  std::vector<SolverXml::Node>
  SolverXml::children(const Node parent, const std::string &name)
  {
    std::vector<Node> found;
    for (const Node node : parent)
      if (same_name(node.name(), name))
        found.push_back(*used.insert(node).first);
    return found;
  }

  SolverXml::Node
  SolverXml::child(const Node parent, const std::string &name, const bool is_required)
  {
    const std::vector<Node> found = children(parent, name);
    if (found.size() > 1)
      throw InputError(
        fmt::format("{}: a second <{}>. Remove one.", place(found[1]), name));
    if (found.empty() && is_required)
      throw InputError(
        fmt::format("{}: <{}> has no <{}>. Add it.", place(parent), parent.name(), name));
    return found.empty() ? Node() : found[0];
  }

  std::string
  SolverXml::word(const Node parent,
                  const std::string &name,
                  const std::string &otherwise)
  {
    const Node node = child(parent, name);
    return node ? lower_case(unquote(node.child_value())) : otherwise;
  }

  bool
  SolverXml::flag(const Node parent, const std::string &name, const bool otherwise)
  {
    const std::string value = word(parent, name, otherwise ? "true" : "false");
    if (!is_false(value) && !is_among(value, "true t 1 on yes"))
      throw InputError(
        fmt::format("{}: '{}' is neither true nor false. Write one of them.",
                    place(child(parent, name)), excerpt(value)));
    return !is_false(value);
  }

  double
  SolverXml::number(const Node parent, const std::string &name)
  {
    const Node node = child(parent, name, true);
    return imported_number(node.child_value(), place(node));
  }

  std::string
  SolverXml::path(const Node parent, const std::string &name)
  {
    return imported_path(child(parent, name, true).child_value());
  }

  std::string
  SolverXml::place(const Node node)
  {
    return node.attribute(place_attribute).value();
  }

  void
  SolverXml::account_for_the_rest(const Node parent, ImportedCase &imported) const
  {
    const std::string harmless =
      " generalsimulationparameters coupled min_iterations max_iterations tolerance "
      "output ls initial_pressure initial_pressures_file_path "
      "initial_velocities_file_path zero_out_perimeter use_taylor_hood_type_basis "
      "quadrature_modifier_tri3 quadrature_modifier_tet4 equation prestress_file_path "
      "initial_displacements_file_path ";
    for (const Node node : parent)
      if (node.type() == pugi::node_element && used.count(node) == 0)
        {
          const std::string value = lower_case(trim(node.child_value()));
          if (is_among(lower_case(node.name()), harmless) || is_false(value) ||
              parse_number(value) == 0.)
            imported.not_needed.emplace_back(node.name());
          else
            imported.omissions.push_back(
              fmt::format("<{}> ({}).", excerpt(node.name()), place(node)));
        }
  }
} // namespace hb_ns
