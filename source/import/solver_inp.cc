#include "solver_inp.h"

#include "base/text/text.h"
#include "base/text/text_file.h"
#include "imported_case.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

namespace hb_ns
{
  std::vector<SolverStatement>
  read_solver_statements(const std::string &file, const std::string &separators)
  {
    std::vector<SolverStatement> statements;
    std::size_t number = 0;
    for (const std::string &whole : split(read_text_file(file), '\n'))
      {
        ++number;
        const std::string line = trim(whole.substr(0, whole.find('#')));
        const std::size_t end = line.find_first_of(separators);
        if (!line.empty())
          statements.push_back(
            {file_and_line(file, number), trim(line.substr(0, end)),
             end == std::string::npos ? "" : trim(line.substr(end + 1))});
      }
    return statements;
  }

  SolverInp::SolverInp(const std::string &file)
    : file(file)
    , statements(read_solver_statements(file, ":"))
  {
  }

  const SolverStatement *
  SolverInp::find(const std::string &name)
  {
    const SolverStatement *found = nullptr;
    for (SolverStatement &statement : statements)
      if (same_name(statement.name, name))
        {
          statement.is_used = true;
          found = &statement;
        }
    return found;
  }

  std::vector<double>
  SolverInp::numbers(const std::string &name)
  {
    std::vector<double> values;
    if (const SolverStatement *statement = find(name))
      for (const std::string &word : split_words(unquote(statement->value)))
        values.push_back(imported_number(word, statement->place));
    return values;
  }

  std::vector<double>
  SolverInp::surfaces(const std::string &kind)
  {
    const std::vector<double> count = numbers("Number of " + kind + " Surfaces");
    std::vector<double> list = numbers("List of " + kind + " Surfaces");
    if (count == std::vector{0.})
      return {};
    if (count.empty() ? !list.empty() : count != std::vector{double(list.size())})
      throw InputError(fmt::format(
        "{0}: 'List of {1} Surfaces' has {2} numbers, which 'Number of {1} Surfaces' "
        "does not say. Make them agree.",
        file, kind, list.size()));
    return list;
  }

  std::vector<SolverStatement>
  SolverInp::unused() const
  {
    std::vector<SolverStatement> rest;
    for (const SolverStatement &statement : statements)
      if (!statement.is_used)
        rest.push_back(statement);
    return rest;
  }
} // namespace hb_ns
