#include "svfsi_inp.h"

#include "base/limits.h"
#include "base/text/text.h"
#include "base/text/text_file.h"

#include <hb_ns/base/exceptions.h>

#include <algorithm>

namespace hb_ns
{
  namespace
  {
    /// "Power-law index (n)" is Power_law_index there.
    std::string
    element_name(const std::string &keyword)
    {
      return join(
        split_words(replace_all(keyword.substr(0, keyword.find('(')), "-", " ")), "_");
    }

    pugi::xml_node
    add_element(pugi::xml_node parent,
                const std::string &name,
                const std::string &value,
                const std::string &place)
    {
      pugi::xml_node node = parent.append_child(name.c_str());
      node.append_attribute(place_attribute) = place.c_str();
      if (!value.empty())
        node.text() = value.c_str();
      return node;
    }

    pugi::xml_node
    add_statement(const pugi::xml_node parent,
                  const std::string &statement,
                  const std::string &place)
    {
      const std::size_t colon = statement.find(':');
      const std::string name = element_name(statement.substr(0, colon));
      if (colon == std::string::npos || name.empty())
        throw InputError(place + ": expected 'keyword: value', but found '" +
                         excerpt(statement) + "'. Mend the line, or start it with #.");
      const std::string value = unquote(statement.substr(colon + 1));
      const std::string key = lower_case(name);
      if (key == "rcr_values")
        {
          std::string plain = value;
          for (const char *mark : {"(", ")", ","})
            plain = replace_all(plain, mark, " ");
          const std::vector<std::string> numbers = split_words(plain);
          if (numbers.size() != 3)
            throw InputError(place + ": give three RCR values, as in (100, 1e-4, 900).");
          const pugi::xml_node node = add_element(parent, name, "", place);
          add_element(node, "Proximal_resistance", numbers[0], place);
          add_element(node, "Capacitance", numbers[1], place);
          add_element(node, "Distal_resistance", numbers[2], place);
          return node;
        }
      // Early versions know only a constant viscosity.
      if (key == "viscosity" && parse_typed_number(value))
        return add_element(add_element(parent, name, "", place), "Value", value, place)
          .parent();

      const bool is_in_equation = same_name(parent.name(), "Add_equation");
      const char *attribute = key == "add_equation"               ? "type"
                              : starts_with(key, "add_")          ? "name"
                              : key == "viscosity"                ? "model"
                              : key == "domain" && is_in_equation ? "id"
                                                                  : nullptr;
      pugi::xml_node node = add_element(parent, key == "ls_type" ? "LS" : name,
                                        attribute ? "" : value, place);
      if (attribute)
        node.append_attribute(attribute) = value.c_str();
      return node;
    }
  } // namespace

  bool
  is_svfsi_inp(const std::string &text)
  {
    const std::vector<std::string> lines = split(lower_case(text), '\n');
    return std::any_of(lines.begin(), lines.end(), [](const std::string &line) {
      return starts_with(line, "add equation") || starts_with(line, "add mesh");
    });
  }

  void
  translate_svfsi_inp(const std::string &text,
                      const std::string &file,
                      pugi::xml_document &document)
  {
    std::vector<pugi::xml_node> open = {add_element(document, "svFSIFile", "", file)};
    const pugi::xml_node general =
      add_element(open[0], "GeneralSimulationParameters", "", file);
    pugi::xml_node last;
    std::size_t number = 0;
    for (const std::string &whole : split(text, '\n'))
      {
        const std::string place = file_and_line(file, ++number);
        const std::string line = whole.substr(0, whole.find('#')) + '\n';
        for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1)
          {
            end = line.find_first_of("{}\n", start);
            if (const std::string statement = trim(line.substr(start, end - start));
                !statement.empty())
              {
                const bool is_general =
                  open.size() == 1 && !starts_with(lower_case(statement), "add ");
                last =
                  add_statement(is_general ? general : open.back(), statement, place);
              }
            if (line[end] == '\n')
              continue;
            if (line[end] == '{' ? !last || open.size() > limits::max_nesting
                                 : open.size() == 1)
              throw InputError(place + ": this brace belongs to no section. Remove it.");
            if (line[end] == '{')
              open.push_back(last);
            else
              open.pop_back();
            last = {};
          }
      }
    if (open.size() > 1)
      throw InputError(open.back().attribute(place_attribute).value() +
                       std::string(": this section is never closed. Add its }."));
  }
} // namespace hb_ns
