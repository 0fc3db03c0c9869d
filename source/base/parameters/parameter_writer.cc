#include "base/text/text.h"

#include <hb_ns/base/parameters.h>

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace hb_ns
{
  class ParameterWriter
  {
  public:
    static std::string
    write(const Section &section, const std::string &directory, const unsigned int depth)
    {
      std::size_t width = 0;
      for (const Section::Value &value : section.values)
        if (is_worth_writing(value))
          width = std::max(width, value.name.size());

      std::string text;
      for (const Section::Value &value : section.values)
        if (is_worth_writing(value))
          {
            const bool is_path =
              value.kind == Entry::Kind::path && section.has(value.name);
            text += format_setting(
              value.name,
              is_path ? seen_from(directory, section.path(value.name)) : value.text,
              depth, width);
          }
      const std::string indent(2 * depth, ' ');
      for (const Section &child : section.children)
        text += fmt::format("{0}{1}subsection {2}\n{3}{1}end\n",
                            depth == 0 && !text.empty() ? "\n" : "", indent,
                            replace_all(child.name(), "#", "\\#"),
                            write(child, directory, depth + 1));
      return text;
    }

  private:
    static bool
    is_worth_writing(const Section::Value &value)
    {
      return !value.text.empty() || !value.origin.empty();
    }

    static std::string
    seen_from(const std::string &directory, const std::string &path)
    {
      namespace fs = std::filesystem;
      std::error_code error;
      const fs::path relative = fs::relative(
        fs::absolute(path), fs::absolute(directory.empty() ? "." : directory), error);
      return relative.empty() ? fs::absolute(path) : relative;
    }
  };

  std::string
  write_parameters(const Section &parameters, const std::string &directory)
  {
    return format_stamp + ParameterWriter::write(parameters, directory, 0);
  }

  std::string
  format_comment(const std::string &text, const unsigned int depth)
  {
    const std::string start = std::string(2 * depth, ' ') + "#";
    std::string comment;
    std::string line = start;
    for (const std::string &word : split_words(text))
      {
        if (line != start && line.size() + word.size() >= 88)
          {
            comment += line + '\n';
            line = start;
          }
        line += ' ' + word;
      }
    return comment + line + '\n';
  }

  std::string
  format_setting(const std::string &name,
                 const std::string &value,
                 const unsigned int depth,
                 const std::size_t width)
  {
    // Without the quotation marks, a final backslash would continue the line.
    const std::string safe = ends_with(value, "\\") ? '"' + value + '"' : value;
    const std::string rest =
      replace_all(trim(fmt::format("set {:<{}} = {}", name, width, safe)), "#", "\\#");
    const std::string indent(2 * depth, ' ');
    std::string lines = indent;
    std::size_t start = 0;
    // A long list continues on the next line after a semicolon.
    for (std::size_t end = rest.find("; ", 64); end != std::string::npos;
         end = rest.find("; ", start + 64))
      {
        const std::size_t next = rest.find_first_not_of(" \t\r\f\v", end + 1);
        lines += rest.substr(start, next - start) + "\\\n" + indent + "    ";
        start = next;
      }
    return lines + rest.substr(start) + '\n';
  }

  std::string
  format_entries(const Entries &entries, const unsigned int depth)
  {
    std::vector<std::string> paragraphs;
    for (const Entry &entry : entries)
      paragraphs.push_back(format_comment(entry.description, depth) +
                           format_setting(entry.name, entry.default_value, depth));
    return join(paragraphs, "\n");
  }

  std::string
  format_entries_as_markdown(const Entries &entries)
  {
    std::string table = "| Entry | Default | Meaning |\n|---|---|---|\n";
    for (const Entry &entry : entries)
      {
        std::string meaning = join(split_words(entry.description), " ");
        for (const std::string special : {"\\", "|", "*", "<", "_"})
          meaning = replace_all(meaning, special, fmt::format("\\{}", special));
        const std::string value = replace_all(entry.default_value, "|", "\\|");
        table += fmt::format("| `{}` | {} | {} |\n", entry.name,
                             value.empty() ? "" : '`' + value + '`', meaning);
      }
    return table;
  }
} // namespace hb_ns
