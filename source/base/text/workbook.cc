#include "workbook.h"

#include "base/limits.h"
#include "csv.h"
#include "text.h"
#include "text_file.h"
#include "xml.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>

namespace hb_ns
{
  namespace
  {
    std::vector<pugi::xml_node>
    elements_in(const pugi::xml_node parent, const std::string_view name)
    {
      std::vector<pugi::xml_node> found;
      for (const pugi::xml_node node : parent)
        if (local_name(node.name()) == name)
          found.push_back(node);
      return found;
    }

    pugi::xml_node
    element_in(const pugi::xml_node parent, const std::string_view name)
    {
      return parent.find_child(
        [&](const pugi::xml_node node) { return local_name(node.name()) == name; });
    }

    /// A string is plain, or in runs of several fonts.
    std::string
    string_in(const pugi::xml_node item)
    {
      std::string text = element_in(item, "t").child_value();
      for (const pugi::xml_node run : elements_in(item, "r"))
        text += element_in(run, "t").child_value();
      return text;
    }

    class Workbook
    {
    public:
      struct Sheet
      {
        std::string name;
        std::string part;
        bool is_hidden;
      };

      explicit Workbook(const std::string &file)
        : file(file)
        , archive(unzOpen64(file.c_str()), unzClose)
      {
        if (!archive)
          reject("it is damaged or truncated");
        pugi::xml_document document;
        std::map<std::string, std::string> parts;
        load("xl/_rels/workbook.xml.rels", document);
        std::string strings_part;
        for (const auto link : elements_in(document.document_element(), "Relationship"))
          {
            const std::string target = link.attribute("Target").value();
            const std::string part =
              starts_with(target, "/") ? target.substr(1) : "xl/" + target;
            if (ends_with(link.attribute("Type").value(), "/sharedStrings"))
              strings_part = part;
            else if (ends_with(link.attribute("Type").value(), "/worksheet"))
              parts[link.attribute("Id").value()] = part;
          }
        load("xl/workbook.xml", document);
        for (const auto sheet :
             elements_in(element_in(document.document_element(), "sheets"), "sheet"))
          for (const pugi::xml_attribute attribute : sheet.attributes())
            if (local_name(attribute.name()) == "id" &&
                parts.count(attribute.value()) > 0)
              sheets.push_back(
                {sheet.attribute("name").value(), parts[attribute.value()],
                 contains(lower_case(sheet.attribute("state").value()), "hidden")});
        if (sheets.size() > limits::max_sheets)
          reject(
            fmt::format("it has more than the limit of {} sheets", limits::max_sheets));
        if (strings_part.empty())
          return;
        load(strings_part, document);
        for (const auto item : elements_in(document.document_element(), "si"))
          strings.push_back(string_in(item));
      }

      /// Also says whether a cell holds a number.
      std::pair<std::string, bool>
      text_of(const Sheet &sheet)
      {
        pugi::xml_document document;
        load(sheet.part, document);
        std::string text;
        bool has_numbers = false;
        std::size_t n_rows = 0;
        for (const auto row :
             elements_in(element_in(document.document_element(), "sheetData"), "row"))
          {
            const std::size_t number = row.attribute("r").as_ullong(n_rows + 1);
            if (number <= n_rows || number > limits::max_table_rows)
              reject(fmt::format("its row {} is out of order", number));
            append(text, std::string(number - 1 - n_rows, '\n'));
            n_rows = number;
            std::size_t last = 0, n_separators = 0;
            for (const auto cell : elements_in(row, "c"))
              {
                const std::size_t column = column_of(cell, last);
                last = column;
                const std::string value = value_of(cell);
                if (value.empty())
                  continue;
                has_numbers = has_numbers || parse_typed_number(value);
                append(text, std::string(column - 1 - n_separators, ';') + '"' +
                               replace_all(value, "\"", "\"\"") + '"');
                n_separators = column - 1;
              }
            // The last mark sets a lone cell apart from words between blanks.
            append(text, ";\n");
          }
        return {text, has_numbers};
      }

      std::vector<Sheet> sheets;

    private:
      [[noreturn]] void
      reject(const std::string &cause) const
      {
        throw InputError(fmt::format("{} cannot be read as an Excel workbook: {}. Save "
                                     "the table as .xlsx again, or as CSV.",
                                     file, cause));
      }

      /// One allowance serves all parts and sheets, whatever sizes the archive claims.
      void
      append(std::string &text, const std::string_view more)
      {
        n_bytes += more.size();
        if (n_bytes > limits::max_workbook_bytes)
          reject(fmt::format("it unpacks to more than the limit of {} bytes",
                             limits::max_workbook_bytes));
        text += more;
      }

      void
      load(const std::string &part, pugi::xml_document &document)
      {
        constexpr int any_case = 2;
        if (unzLocateFile(archive.get(), part.c_str(), any_case) != UNZ_OK ||
            unzOpenCurrentFile(archive.get()) != UNZ_OK)
          reject("it has no part " + excerpt(part));
        std::string text;
        std::array<char, 16384> block;
        int n_read = 0;
        while ((n_read = unzReadCurrentFile(archive.get(), block.data(), block.size())) >
               0)
          append(text, {block.data(), std::size_t(n_read)});
        if (unzCloseCurrentFile(archive.get()) != UNZ_OK || n_read < 0)
          reject(fmt::format("its part {} is damaged", excerpt(part)));
        const std::string place = fmt::format("{} ({})", file, excerpt(part));
        parse_xml(decode_text(text, place), place, document);
      }

      /// From 1, by a reference such as AB12.
      std::size_t
      column_of(const pugi::xml_node cell, const std::size_t last) const
      {
        std::size_t column = 0;
        for (const char *c = cell.attribute("r").value();
             *c >= 'A' && *c <= 'Z' && column <= limits::max_columns; ++c)
          column = 26 * column + (*c - 'A' + 1);
        column = column == 0 ? last + 1 : column;
        if (column <= last || column > limits::max_columns)
          reject(fmt::format("its cell {} is out of order",
                             excerpt(cell.attribute("r").value())));
        return column;
      }

      std::string
      value_of(const pugi::xml_node cell) const
      {
        const std::string type = cell.attribute("t").value();
        std::string value = element_in(cell, "v").child_value();
        if (type == "s")
          {
            const double index = parse_number(value).value_or(-1);
            if (index < 0 || index >= strings.size())
              reject(fmt::format("the text of its cell {} is missing",
                                 excerpt(cell.attribute("r").value())));
            value = strings[static_cast<std::size_t>(index)];
          }
        else if (type == "inlineStr")
          value = string_in(element_in(cell, "is"));
        else if (type == "b")
          value = value == "0" ? "false" : "true";
        else if (value.empty() && type != "str" && element_in(cell, "f"))
          reject(fmt::format("the formula in its cell {} has never been calculated",
                             excerpt(cell.attribute("r").value())));
        else if (const auto number = parse_number(value); number && type != "str")
          value = fmt::format("{}", *number);
        std::replace_if(
          value.begin(), value.end(), [](const char c) { return c == '\n' || c == '\r'; },
          ' ');
        return trim(value);
      }

      std::string file;
      std::unique_ptr<void, int (*)(unzFile)> archive;
      std::vector<std::string> strings;
      std::size_t n_bytes = 0;
    };
  } // namespace

  bool
  is_workbook(const std::string &file)
  {
    return read_file_start(file, 4) == "PK\3\4";
  }

  std::string
  read_sheet(const std::string &file, const std::string &sheet, const std::string &remedy)
  {
    Workbook workbook(file);
    std::vector<std::string> names, with_numbers;
    std::string chosen;
    for (const Workbook::Sheet &candidate : workbook.sheets)
      {
        names.push_back(candidate.name);
        if (!sheet.empty() && same_name(candidate.name, sheet))
          return workbook.text_of(candidate).first;
        if (!sheet.empty() || candidate.is_hidden)
          continue;
        auto [text, has_numbers] = workbook.text_of(candidate);
        if (has_numbers)
          with_numbers.push_back(candidate.name);
        if (has_numbers || chosen.empty())
          chosen = std::move(text);
      }
    if (!sheet.empty())
      throw InputError(fmt::format("{} has no sheet '{}'. Choose one of: {}.", file,
                                   excerpt(sheet), excerpt(join(names))));
    if (with_numbers.size() > 1)
      throw InputError(fmt::format("{} has numbers on several sheets: {}. {}", file,
                                   excerpt(join(with_numbers)), remedy));
    return chosen;
  }

  std::string
  read_table_text(const std::string &file, const std::string &expected_word)
  {
    return is_workbook(file)
             ? read_sheet(file, "", "Save the one that is meant as CSV.")
             : with_cells_on_one_line(read_text_file(file, expected_word));
  }
} // namespace hb_ns
