#include "sparse_lu.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace hb_ns::network
{
  SparseLu::SparseLu()
  {
    klu_defaults(&common);
  }

  SparseLu::~SparseLu()
  {
    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
  }

  void
  SparseLu::analyze(const Equations &equations)
  {
    entries = equations.entries;
    std::map<std::pair<unsigned int, unsigned int>, int> by_column;
    for (const Equations::Entry &entry : entries)
      by_column[{entry.variable, entry.row}];
    starts.assign(equations.rests.size() + 1, 0);
    rows.clear();
    for (auto &[column_and_row, place] : by_column)
      {
        place = rows.size();
        rows.push_back(column_and_row.second);
        ++starts.at(column_and_row.first + 1);
      }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    places.clear();
    for (const Equations::Entry &entry : entries)
      places.push_back(by_column[{entry.variable, entry.row}]);

    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
    symbolic = klu_analyze(equations.rests.size(), starts.data(), rows.data(), &common);
    if (symbolic == nullptr)
      throw std::bad_alloc();
  }

  std::optional<unsigned int>
  SparseLu::factor(const Equations &equations, const double rate, const bool keep_pivots)
  {
    if (!std::equal(entries.begin(), entries.end(), equations.entries.begin(),
                    equations.entries.end(), [](const auto &a, const auto &b) {
                      return a.row == b.row && a.variable == b.variable;
                    }))
      analyze(equations);
    values.assign(rows.size(), 0);
    for (std::size_t i = 0; i < places.size(); ++i)
      values[places[i]] +=
        rate * equations.entries[i].of_stored + equations.entries[i].of_rest;

    if (keep_pivots && numeric != nullptr &&
        klu_refactor(starts.data(), rows.data(), values.data(), symbolic, numeric,
                     &common) != 0)
      return std::nullopt;
    klu_free_numeric(&numeric, &common);
    numeric = klu_factor(starts.data(), rows.data(), values.data(), symbolic, &common);
    if (numeric == nullptr && common.status != KLU_SINGULAR)
      throw std::bad_alloc();
    return numeric == nullptr ? std::optional<unsigned int>(common.singular_col)
                              : std::nullopt;
  }

  void
  SparseLu::solve(std::vector<double> &right_side)
  {
    klu_solve(symbolic, numeric, right_side.size(), 1, right_side.data(), &common);
  }
} // namespace hb_ns::network
