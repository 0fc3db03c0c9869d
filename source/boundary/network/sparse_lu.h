#pragma once

#include "block.h"

#include <klu.h>

namespace hb_ns::network
{
  /// SuiteSparse's KLU, which is made for circuits, on the Jacobian of a step.
  class SparseLu
  {
  public:
    SparseLu();

    SparseLu(const SparseLu &) = delete;

    SparseLu &
    operator=(const SparseLu &) = delete;

    ~SparseLu();

    /**
     * Factors `rate` times the derivative of what is stored, plus that of the rest. With
     * the last call's pivots that is several times faster. Returns a variable that the
     * equations do not decide, if there is one.
     */
    std::optional<unsigned int>
    factor(const Equations &equations, double rate, bool keep_pivots);

    void
    solve(std::vector<double> &right_side);

  private:
    void
    analyze(const Equations &equations);

    /// The entries for which the pattern was made, and their places in it.
    std::vector<Equations::Entry> entries;
    std::vector<int> places;
    std::vector<int> starts;
    std::vector<int> rows;
    std::vector<double> values;
    klu_common common{};
    klu_symbolic *symbolic = nullptr;
    klu_numeric *numeric = nullptr;
  };
} // namespace hb_ns::network
