#include "solver_xml.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/text/text_file.h>

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  SolverXml::SolverXml(const std::string &file)
    : file(file)
    , content(read_text_file(file))
  {
    const auto result = document.load_buffer(content.data(), content.size(),
                                             pugi::parse_default, pugi::encoding_utf8);
    if (!result)
      throw InputError(fmt::format("{}: {}. Mend the XML.", place_at(result.offset),
                                   result.description()));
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
  SolverXml::place(const Node node) const
  {
    return place_at(node.offset_debug());
  }

  void
  SolverXml::account_for_the_rest(const Node parent, ImportedCase &imported) const
  {
    const std::string harmless =
      " generalsimulationparameters coupled min_iterations max_iterations tolerance "
      "output ls initial_pressure initial_pressures_file_path "
      "initial_velocities_file_path zero_out_perimeter use_taylor_hood_type_basis "
      "equation domain ";
    for (const Node node : parent)
      if (node.type() == pugi::node_element && used.count(node) == 0)
        {
          const std::string value = lower_case(trim(node.child_value()));
          if (contains(harmless, " " + lower_case(node.name()) + " ") ||
              value == "false" || parse_number(value) == 0.)
            imported.not_needed.emplace_back(node.name());
          else
            imported.omissions.push_back(
              fmt::format("<{}> ({}).", excerpt(node.name()), place(node)));
        }
  }

  std::string
  SolverXml::place_at(const std::ptrdiff_t offset) const
  {
    const auto end =
      content.begin() + std::clamp<std::ptrdiff_t>(offset, 0, content.size());
    return file_and_line(file, 1 + std::count(content.begin(), end, '\n'));
  }
} // namespace hb_ns
