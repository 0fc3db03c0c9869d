#pragma once

#include "base/simd/pack.h"

#include <complex>
#include <cstdint>
#include <type_traits>

/**
 * @file
 * Arithmetic on the four unknowns (u, v, w, p) of one node and harmonic, which fill one
 * register: a cost that grows with the number of harmonics exactly, whatever it is.
 */
namespace hb_ns::multigrid
{
  /// The unknowns of a steady problem or a time step.
  using RealNode = Pack<float, 4>;

  /// Four real parts, then four imaginary parts.
  using ComplexNode = Pack<float, 8>;

  template <typename Node>
  inline constexpr bool is_complex = std::is_same_v<Node, ComplexNode>;

  inline ComplexNode
  join(const RealNode &real, const RealNode &imaginary)
  {
    return shuffle<0, 1, 2, 3, 4, 5, 6, 7>(real, imaginary);
  }

  template <typename Node>
  Node
  in_each_half(const RealNode &node)
  {
    if constexpr (is_complex<Node>)
      return join(node, node);
    else
      return node;
  }

  /// The node without its velocity.
  template <typename Node>
  Node
  pressure_part(const Node &node)
  {
    if constexpr (is_complex<Node>)
      return shuffle<8, 8, 8, 3, 8, 8, 8, 7>(node, Node{});
    else
      return shuffle<4, 4, 4, 3>(node, Node{});
  }

  /// Of one ComplexNode, or of two side by side.
  template <unsigned int width>
  Pack<float, width>
  times_i(const Pack<float, width> &nodes)
  {
    return shuffle_eights<12, 13, 14, 15, 0, 1, 2, 3>(nodes, -nodes);
  }

  template <int j>
  RealNode
  component(const RealNode &node)
  {
    return shuffle<j, j, j, j>(node, node);
  }

  /// Component `j` of each four lanes, in all four.
  template <int j, unsigned int width>
  Pack<float, width>
  component(const Pack<float, width> &nodes)
  {
    return shuffle_eights<j, j, j, j, j + 4, j + 4, j + 4, j + 4>(nodes, nodes);
  }

  template <typename Node>
  std::complex<float>
  entry(const Node &node, const unsigned int j)
  {
    if constexpr (is_complex<Node>)
      return {node[j], node[j + 4]};
    else
      return node[j];
  }

  template <typename Node>
  Node
  times(const std::complex<float> factor, const Node &node)
  {
    if constexpr (is_complex<Node>)
      return factor.real() * node + factor.imag() * times_i(node);
    else
      return factor.real() * node;
  }

  /// A 4 by 4 matrix.
  template <typename Node>
  struct Block
  {
    std::array<Node, 4> columns;

    static Block
    pack(const Block &block)
    {
      return block;
    }

    const Block &
    unpack() const
    {
      return *this;
    }
  };

  /**
   * A Block in half the memory: the upper 16 bits of each number. That keeps the range of
   * a float and over two digits, enough for a smoother, whose speed is that of the
   * memory.
   */
  template <typename Node>
  struct HalfBlock
  {
    using Bits = Pack<std::uint32_t, Node::n_lanes>;
    using Words = typename Bits::Lanes;
    using Floats = typename Node::Lanes;

    std::array<Bits, 2> column_pairs;

    static HalfBlock
    pack(const Block<Node> &block)
    {
      const auto rounded = [&](const unsigned int column) {
        return reinterpret_cast<Words>(block.columns[column].lanes) + 0x8000U;
      };
      return {{Bits{(rounded(0) & 0xffff0000U) | (rounded(1) >> 16)},
               Bits{(rounded(2) & 0xffff0000U) | (rounded(3) >> 16)}}};
    }

    Block<Node>
    unpack() const
    {
      const auto column = [](const Words &words) {
        return Pack<float, Node::n_lanes>{reinterpret_cast<Floats>(words)};
      };
      const auto &[first, second] = column_pairs;
      return {{column(first.lanes & 0xffff0000U), column(first.lanes << 16),
               column(second.lanes & 0xffff0000U), column(second.lanes << 16)}};
    }
  };

  /// Each half of the block's columns times the same half of the node.
  template <typename Node>
  Node
  product_by_halves(const Block<Node> &block, const Node &node)
  {
    const auto &[u, v, w, p] = block.columns;
    return component<0>(node) * u + component<1>(node) * v + component<2>(node) * w +
           component<3>(node) * p;
  }

  /// A sum of blocks times nodes.
  template <typename Node>
  class ProductSum
  {
  public:
    template <typename Stored>
    void
    add(const Stored &block, const Node &node)
    {
      sum += product_by_halves(block.unpack(), node);
    }

    Node
    value() const
    {
      return sum;
    }

  private:
    Node sum{};
  };

  /// The complex product whose four real ones these are: real times real, imaginary times
  /// imaginary, and the two mixed ones.
  inline ComplexNode
  complex_product(const ComplexNode &like_parts, const ComplexNode &unlike_parts)
  {
    return shuffle<0, 1, 2, 3, 8, 9, 10, 11>(like_parts, unlike_parts) +
           shuffle<4, 5, 6, 7, 12, 13, 14, 15>(-like_parts, unlike_parts);
  }

  template <typename Nodes>
  Nodes
  swap_parts(const Nodes &nodes)
  {
    return shuffle_eights<4, 5, 6, 7, 0, 1, 2, 3>(nodes, nodes);
  }

  /// Keeps the four real products of a complex one apart until the end.
  template <>
  class ProductSum<ComplexNode>
  {
  public:
    template <typename Stored>
    void
    add(const Stored &stored, const ComplexNode &node)
    {
      const Block<ComplexNode> block = stored.unpack();
      Block<ComplexNode> swapped;
      for (unsigned int j = 0; j < 4; ++j)
        swapped.columns[j] = swap_parts(block.columns[j]);
      like_parts += product_by_halves(block, node);
      unlike_parts += product_by_halves(swapped, node);
    }

    ComplexNode
    value() const
    {
      return complex_product(like_parts, unlike_parts);
    }

  private:
    ComplexNode like_parts{};
    ComplexNode unlike_parts{};
  };

  /// The same for AVX-512, of which a HalfBlock fills one register.
  class WideProductSum
  {
  public:
    void
    add(const HalfBlock<ComplexNode> &block, const ComplexNode &node)
    {
      using Words = WidePack<std::uint32_t>::Lanes;
      const Words words =
        WidePack<std::uint32_t>::load(reinterpret_cast<const std::uint32_t *>(&block))
          .lanes;
      const Wide columns_02{reinterpret_cast<Wide::Lanes>(words & 0xffff0000U)};
      const Wide columns_13{reinterpret_cast<Wide::Lanes>(words << 16)};
      const Wide components_02 =
        shuffle<0, 0, 0, 0, 4, 4, 4, 4, 2, 2, 2, 2, 6, 6, 6, 6>(node, node);
      const Wide components_13 =
        shuffle<1, 1, 1, 1, 5, 5, 5, 5, 3, 3, 3, 3, 7, 7, 7, 7>(node, node);
      like_parts = like_parts + columns_02 * components_02 + columns_13 * components_13;
      unlike_parts = unlike_parts + swap_parts(columns_02) * components_02 +
                     swap_parts(columns_13) * components_13;
    }

    ComplexNode
    value() const
    {
      return complex_product(sum_of_halves(like_parts), sum_of_halves(unlike_parts));
    }

  private:
    using Wide = WidePack<float>;

    static ComplexNode
    sum_of_halves(const Wide &wide)
    {
      ComplexNode lower;
      ComplexNode upper;
      split(wide, lower, upper);
      return lower + upper;
    }

    Wide like_parts{};
    Wide unlike_parts{};
  };

  template <typename Node>
  Node
  operator*(const Block<Node> &block, const Node &node)
  {
    ProductSum<Node> sum;
    sum.add(block, node);
    return sum.value();
  }

  /// target -= left * right.
  template <typename Node>
  void
  subtract_product(const Block<Node> &left, const Block<Node> &right, Block<Node> &target)
  {
    Block<Node> turned{};
    if constexpr (is_complex<Node>)
      for (unsigned int k = 0; k < 4; ++k)
        turned.columns[k] = times_i(left.columns[k]);

    for (unsigned int j = 0; j < 4; ++j)
      {
        const auto *const factors = reinterpret_cast<const float *>(&right.columns[j]);
        Node column = target.columns[j];
        for (unsigned int k = 0; k < 4; ++k)
          {
            column -= factors[k] * left.columns[k];
            if constexpr (is_complex<Node>)
              column -= factors[k + 4] * turned.columns[k];
          }
        target.columns[j] = column;
      }
  }

  /// Gauss-Jordan on columns. The stabilised equations need no pivoting.
  template <typename Node>
  Block<Node>
  inverse(Block<Node> block)
  {
    Block<Node> result{};
    for (unsigned int j = 0; j < 4; ++j)
      result.columns[j].lanes[j] = 1;

#pragma GCC unroll 4
    for (unsigned int pivot = 0; pivot < 4; ++pivot)
      {
        const std::complex<double> diagonal = entry(block.columns[pivot], pivot);
        const double size_squared =
          diagonal.real() * diagonal.real() + diagonal.imag() * diagonal.imag();
        const std::complex<float> reciprocal(std::conj(diagonal) * (1 / size_squared));
        block.columns[pivot] = times(reciprocal, block.columns[pivot]);
        result.columns[pivot] = times(reciprocal, result.columns[pivot]);
#pragma GCC unroll 4
        for (unsigned int j = 0; j < 4; ++j)
          if (j != pivot)
            {
              const std::complex<float> factor = entry(block.columns[j], pivot);
              block.columns[j] -= times(factor, block.columns[pivot]);
              result.columns[j] -= times(factor, result.columns[pivot]);
            }
      }
    return result;
  }
} // namespace hb_ns::multigrid
