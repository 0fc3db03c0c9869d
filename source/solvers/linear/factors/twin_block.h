#pragma once

#include "block.h"

/**
 * @file
 * The arithmetic of block.h for two real problems side by side in one register.
 */
namespace hb_ns::multigrid
{
  /// The unknowns (u, v, w, p) of one instant, then those of the next.
  struct TwinNode : Pack<float, 8>
  {
    TwinNode() = default;

    TwinNode(const Pack<float, 8> &both)
      : Pack<float, 8>(both)
    {
    }
  };

  using TwinBlock = Block<TwinNode>;

  inline void
  subtract_product(const TwinBlock &left, const TwinBlock &right, TwinBlock &target)
  {
    for (unsigned int j = 0; j < 4; ++j)
      target.columns[j] -= product_by_halves(left, right.columns[j]);
  }

  /// One step of Gauss-Jordan on the columns of `block`, and the same on `result`.
  template <int pivot>
  void
  clear_row(TwinBlock &block, TwinBlock &result)
  {
    const TwinNode reciprocal = 1.F / component<pivot>(block.columns[pivot]);
    block.columns[pivot] = reciprocal * block.columns[pivot];
    result.columns[pivot] = reciprocal * result.columns[pivot];
    for (int j = 0; j < 4; ++j)
      if (j != pivot)
        {
          const TwinNode factor = component<pivot>(block.columns[j]);
          block.columns[j] -= factor * block.columns[pivot];
          result.columns[j] -= factor * result.columns[pivot];
        }
  }

  inline TwinBlock
  inverse(TwinBlock block)
  {
    TwinBlock result{};
    for (unsigned int j = 0; j < 4; ++j)
      result.columns[j].lanes[j] = result.columns[j].lanes[j + 4] = 1;
    clear_row<0>(block, result);
    clear_row<1>(block, result);
    clear_row<2>(block, result);
    clear_row<3>(block, result);
    return result;
  }
} // namespace hb_ns::multigrid
