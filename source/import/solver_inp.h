#pragma once

#include <string>
#include <vector>

namespace hb_ns
{
  /// A line of a .svpre file ("name value") or of solver.inp ("name: value").
  struct SolverStatement
  {
    std::string place;
    std::string name;
    std::string value;
    bool is_used = false;
  };

  /// The lines that are no comments, cut at their first character out of `separators`.
  std::vector<SolverStatement>
  read_solver_statements(const std::string &file, const std::string &separators);

  /// svSolver's solver.inp. It remembers which of its settings have been asked for.
  class SolverInp
  {
  public:
    explicit SolverInp(const std::string &file);

    /// The last of that name, as in svSolver; null if there is none.
    const SolverStatement *
    find(const std::string &name);

    /// Empty if the file does not have it.
    std::vector<double>
    numbers(const std::string &name);

    /// The numbers of "List of `kind` Surfaces", which "Number of ..." must count.
    std::vector<double>
    surfaces(const std::string &kind);

    std::vector<SolverStatement>
    unused() const;

    const std::string file;

  private:
    std::vector<SolverStatement> statements;
  };
} // namespace hb_ns
