#include "block_cholesky.h"

#include "base/simd/vectorized.h"

#include <Eigen/LU>

#include <algorithm>

namespace hb_ns::multigrid
{
  namespace
  {
    /// The fourth lane holds whatever follows the column.
    template <typename Node>
    std::array<Node, 3>
    columns_of(const float *const block)
    {
      return {in_each_half<Node>(RealNode::load(block)),
              in_each_half<Node>(RealNode::load(block + 3)),
              in_each_half<Node>(RealNode::load(block + 6))};
    }

    template <typename Node>
    Node
    combination(const std::array<Node, 3> &columns, const Node &x)
    {
      return component<0>(x) * columns[0] + component<1>(x) * columns[1] +
             component<2>(x) * columns[2];
    }

    /// Lane j of each half is the sum over the velocity's lanes of `products[j]`.
    template <typename Node>
    Node
    sums_of(const std::array<Node, 3> &products)
    {
      Node sums{};
      for (unsigned int half = 0; half < Node::n_lanes; half += 4)
        for (unsigned int j = 0; j < 3; ++j)
          sums.lanes[half + j] =
            products[j][half] + products[j][half + 1] + products[j][half + 2];
      return sums;
    }
  } // namespace

  BlockCholesky::BlockCholesky(const Graph &pattern,
                               const std::vector<Matrix3<double>> &blocks)
  {
    const Graph filled = with_fill(pattern);
    for (unsigned int node = 0; node < filled.n_nodes(); ++node)
      {
        std::vector<unsigned int> rows(
          std::lower_bound(filled[node].begin(), filled[node].end(), node),
          filled[node].end());
        columns.add_node(rows);
      }

    // Column by column, each less the multiples of those before it.
    using Matrix = Eigen::Matrix3d;
    std::vector<Matrix> lower(columns.neighbours.size(), Matrix::Zero());
    std::vector<unsigned int> place_of_row(columns.n_nodes());
    std::vector<unsigned int> next_places = columns.starts;
    for (unsigned int column = 0; column < columns.n_nodes(); ++column)
      {
        const unsigned int diagonal = columns.starts[column];
        for (unsigned int place = diagonal; place < columns.starts[column + 1]; ++place)
          place_of_row[columns.neighbours[place]] = place;
        for (unsigned int i = pattern.starts[column]; i < pattern.starts[column + 1]; ++i)
          if (pattern.neighbours[i] >= column)
            lower[place_of_row[pattern.neighbours[i]]] =
              Eigen::Map<const Matrix>(&blocks[i][0][0]);

        for (const unsigned int *earlier = filled[column].begin(); *earlier < column;
             ++earlier)
          {
            const unsigned int first = ++next_places[*earlier];
            const Matrix factor =
              lower[columns.starts[*earlier]] * lower[first].transpose();
            for (unsigned int place = first; place < columns.starts[*earlier + 1];
                 ++place)
              lower[place_of_row[columns.neighbours[place]]].noalias() -=
                lower[place] * factor;
          }

        const Matrix inverse = lower[diagonal].inverse();
        for (unsigned int place = diagonal + 1; place < columns.starts[column + 1];
             ++place)
          lower[place] *= inverse;
      }

    // One more, because columns_of() reads past a block.
    factors.resize(lower.size() + 1);
    for (unsigned int column = 0; column < columns.n_nodes(); ++column)
      lower[columns.starts[column]] = lower[columns.starts[column]].inverse().eval();
    for (std::size_t place = 0; place < lower.size(); ++place)
      std::copy_n(lower[place].data(), 9, factors[place].begin());
  }

  template <typename Node>
  void
  BlockCholesky::solve(Node *const x, const std::size_t width) const
  {
    vectorized([&] {
      for (unsigned int column = 0; column < columns.n_nodes(); ++column)
        for (std::size_t k = 0; k < width; ++k)
          {
            const Node own = x[column * width + k];
            const unsigned int diagonal = columns.starts[column];
            for (unsigned int place = diagonal + 1; place < columns.starts[column + 1];
                 ++place)
              x[columns.neighbours[place] * width + k] -=
                combination(columns_of<Node>(factors[place].data()), own);
            x[column * width + k] =
              combination(columns_of<Node>(factors[diagonal].data()), own);
          }

      for (unsigned int column = columns.n_nodes(); column-- > 0;)
        for (std::size_t k = 0; k < width; ++k)
          {
            std::array<Node, 3> products{};
            for (unsigned int place = columns.starts[column] + 1;
                 place < columns.starts[column + 1]; ++place)
              {
                const std::array<Node, 3> block = columns_of<Node>(factors[place].data());
                for (unsigned int j = 0; j < 3; ++j)
                  products[j] += block[j] * x[columns.neighbours[place] * width + k];
              }
            x[column * width + k] -=
              pressure_part(x[column * width + k]) + sums_of(products);
          }
    });
  }

  template void
  BlockCholesky::solve(RealNode *, std::size_t) const;
  template void
  BlockCholesky::solve(ComplexNode *, std::size_t) const;
} // namespace hb_ns::multigrid
