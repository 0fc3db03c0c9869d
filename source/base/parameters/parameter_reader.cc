#include "base/limits.h"
#include "base/text/text.h"
#include "base/text/text_file.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/parameters.h>

#include <fmt/core.h>

#include <filesystem>

namespace hb_ns
{
  /**
   * Reads the syntax of dealii::ParameterHandler. That class must know every name
   * beforehand, whereas users name the subsections of Boundaries themselves.
   */
  class ParameterReader
  {
  public:
    static Section
    read(const std::string &text, const std::string &file)
    {
      Section root;
      root.file = root.origin = file;
      ParameterReader(root, file, 0).read_lines(text);
      return root;
    }

  private:
    ParameterReader(Section &section, std::string file, const unsigned int depth)
      : file(std::move(file))
      , depth(depth)
      , open_sections{&section}
    {
    }

    static std::string
    without_comment(const std::string &line)
    {
      std::size_t at = line.find('#');
      while (at != std::string::npos && at > 0 && line[at - 1] == '\\')
        at = line.find('#', at + 1);
      return replace_all(trim(line.substr(0, at)), "\\#", "#");
    }

    void
    read_lines(const std::string &text)
    {
      // Those files have every entry, also these two, which people hardly ever set both.
      is_format_1 = !contains(text, format_stamp) &&
                    contains(text, "set Checkpoint interval") &&
                    contains(text, "set Inverse estimate constant");
      const std::vector<std::string> lines = split(text, '\n');
      for (std::size_t i = 0; i < lines.size(); ++i)
        {
          place = file_and_line(file, i + 1);
          std::string statement = without_comment(lines[i]);
          while (ends_with(statement, "\\"))
            {
              statement.pop_back();
              if (i + 1 < lines.size())
                statement += without_comment(lines[++i]);
            }
          if (statement = trim(statement); !statement.empty())
            read_statement(statement);
        }
      if (open_sections.size() > 1)
        open_sections.back()->reject("It has no 'end'. Add one.");
    }

    void
    read_statement(const std::string &statement)
    {
      const std::string first_word = statement.substr(0, statement.find_first_of(" \t"));
      const std::string keyword = lower_case(first_word);
      const std::string rest = trim(statement.substr(keyword.size()));
      const std::size_t equals = rest.find('=');
      if (keyword == "set" && equals != std::string::npos && equals > 0)
        set(trim(rest.substr(0, equals)), trim(rest.substr(equals + 1)));
      else if (keyword == "subsection" && !unquote(rest).empty())
        {
          check_nesting();
          open_sections.push_back(&open_sections.back()->open(unquote(rest), place));
        }
      else if (keyword == "end" && rest.empty())
        {
          if (open_sections.size() == 1)
            fail("This 'end' closes no subsection. Remove it.");
          open_sections.pop_back();
        }
      else if (keyword == "include" && !rest.empty())
        {
          check_nesting();
          const std::string other = path_beside(file, unquote(rest));
          if (std::error_code error; !std::filesystem::exists(other, error) && !error)
            fail(fmt::format(
              "There is no {}. Check the path, which is relative to this file.", other));
          ParameterReader(*open_sections.back(), other, depth + open_sections.size())
            .read_lines(read_text_file(other));
        }
      else
        fail(fmt::format("'{}' is not understood. A line is 'set Name = value', "
                         "'subsection Name', 'end', 'include file' or a # comment.",
                         excerpt(statement)));
    }

    void
    set(const std::string &name, const std::string &text)
    {
      Section &section = *open_sections.back();
      const Section::Value *old = section.find(name);
      if (old && old->file == file && old->text != text)
        fail(fmt::format("'{}' is set to '{}' here and to '{}' at {}. Remove one.",
                         excerpt(name), excerpt(text), excerpt(old->text), old->origin));
      section.store({name, text, place, file, Entry::Kind::text, is_format_1});
    }

    void
    check_nesting() const
    {
      if (depth + open_sections.size() > limits::max_nesting)
        fail(fmt::format("Subsections and included files are nested more than {} deep. "
                         "Look for a missing 'end' or a file that includes itself.",
                         limits::max_nesting));
    }

    [[noreturn]] void
    fail(const std::string &problem) const
    {
      throw InputError(place + ": " + problem);
    }

    const std::string file;
    const unsigned int depth;
    std::vector<Section *> open_sections;
    std::string place;
    bool is_format_1 = false;
  };

  Section
  read_parameter_file(const std::string &file)
  {
    return ParameterReader::read(read_text_file(file), file);
  }

  Section
  parse_parameters(const std::string &text, const std::string &file)
  {
    return ParameterReader::read(decode_text(text, file), file);
  }
} // namespace hb_ns
