#include <hb_ns/base/large_array.h>
#include <hb_ns/base/vectorized.h>
#include <hb_ns/solvers/multigrid/factorization.h>

#include <algorithm>

namespace hb_ns::multigrid
{
  namespace
  {
    constexpr unsigned int not_in_row = -1;
  }

  std::vector<Band>
  make_bands(const unsigned int n_harmonics, const double frequency)
  {
    constexpr double widest_ratio = 1.6;
    std::vector<Band> bands;
    for (unsigned int first = 0; first < n_harmonics; first = bands.back().end)
      {
        const unsigned int last =
          std::min<unsigned int>(widest_ratio * first, n_harmonics - 1);
        bands.push_back(
          {first, last + 1, static_cast<float>(frequency * std::sqrt(first * last))});
      }
    return bands;
  }

  template <typename Node, typename Stored>
  Factorization<Node, Stored>::Factorization(const Graph &pattern,
                                             std::vector<Band> bands,
                                             const unsigned int n_harmonics)
    : bands(std::move(bands))
    , n_harmonics(n_harmonics)
  {
    const auto append = [](Graph &graph, const Graph::Row row, const unsigned int from,
                           const unsigned int to) {
      graph.neighbours.insert(graph.neighbours.end(),
                              std::lower_bound(row.begin(), row.end(), from),
                              std::lower_bound(row.begin(), row.end(), to));
      graph.starts.push_back(graph.neighbours.size());
    };
    for (unsigned int row = 0; row < pattern.n_nodes(); ++row)
      append(lower.pattern, pattern[row], 0, row);
    for (unsigned int row = pattern.n_nodes(); row-- > 0;)
      append(upper.pattern, pattern[row], row, pattern.n_nodes());
    resize_large(lower.blocks, lower.pattern.neighbours.size() * this->bands.size());
    resize_large(upper.blocks, upper.pattern.neighbours.size() * this->bands.size());
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::eliminate(const unsigned int row,
                                         const std::vector<unsigned int> &places,
                                         std::vector<Block<Node>> &work) const
  {
    const std::size_t n_bands = bands.size();
    for (const unsigned int earlier : lower.pattern[row])
      {
        const unsigned int stored_row = n_rows() - 1 - earlier;
        const Graph::Row columns = upper.pattern[stored_row];
        const Stored *const blocks =
          &upper.blocks[upper.pattern.starts[stored_row] * n_bands];

        Block<Node> *const multipliers = &work[places[earlier] * n_bands];
        for (std::size_t band = 0; band < n_bands; ++band)
          {
            const Block<Node> negated{
              {-multipliers[band].columns[0], -multipliers[band].columns[1],
               -multipliers[band].columns[2], -multipliers[band].columns[3]}};
            multipliers[band] = Block<Node>{};
            subtract_product(negated, blocks[band * columns.size()].unpack(),
                             multipliers[band]);
          }

        for (unsigned int i = 1; i < columns.size(); ++i)
          if (const unsigned int place = places[columns.first[i]]; place != not_in_row)
            for (std::size_t band = 0; band < n_bands; ++band)
              subtract_product(multipliers[band],
                               blocks[band * columns.size() + i].unpack(),
                               work[place * n_bands + band]);
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::store(const unsigned int row,
                                     const std::vector<Block<Node>> &work)
  {
    const std::size_t n_bands = bands.size();
    const unsigned int n_lower = lower.pattern[row].size();
    const unsigned int n_upper = upper.pattern[n_rows() - 1 - row].size();
    Stored *to_lower = lower.blocks.data() + lower.pattern.starts[row] * n_bands;
    Stored *to_upper =
      upper.blocks.data() + upper.pattern.starts[n_rows() - 1 - row] * n_bands;
    for (std::size_t band = 0; band < n_bands; ++band)
      {
        for (unsigned int place = 0; place < n_lower; ++place)
          *to_lower++ = Stored::pack(work[place * n_bands + band]);

        Block<Node> diagonal = work[n_lower * n_bands + band];
        // A node without free velocities has empty rows for them.
        if (diagonal.columns[0][0] == 0)
          for (unsigned int d = 0; d < 3; ++d)
            diagonal.columns[d].lanes[d] = 1;
        *to_upper++ = Stored::pack(inverse(diagonal));
        for (unsigned int place = n_lower + 1; place < n_lower + n_upper; ++place)
          *to_upper++ = Stored::pack(work[place * n_bands + band]);
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::factor(
    const LevelMatrix &matrix, const std::vector<std::complex<float>> &last_diagonals)
  {
    const std::size_t n_bands = bands.size();
    if (n_bands == 0)
      return;
    const unsigned int first_shifted_row = n_rows() - last_diagonals.size() / n_bands;
    std::vector<unsigned int> places(n_rows(), not_in_row);
    std::vector<Block<Node>> work;

    for (unsigned int row = 0; row < n_rows(); ++row)
      {
        const std::array<Graph::Row, 2> columns{lower.pattern[row],
                                                upper.pattern[n_rows() - 1 - row]};
        unsigned int n_places = 0;
        for (const Graph::Row &part : columns)
          for (const unsigned int column : part)
            places[column] = n_places++;
        if (work.size() < n_places * n_bands)
          work.resize(n_places * n_bands);

        vectorized([&] {
          if (n_places > matrix.pattern[row].size())
            std::fill_n(work.begin(), n_places * n_bands, Block<Node>{});
          for (unsigned int i = matrix.pattern.starts[row];
               i < matrix.pattern.starts[row + 1]; ++i)
            if (const unsigned int column = matrix.pattern.neighbours[i];
                column < n_rows())
              for (std::size_t band = 0; band < n_bands; ++band)
                work[places[column] * n_bands + band] =
                  matrix.couplings[i].at<Node>(bands[band].frequency);
          for (std::size_t band = 0; band < n_bands; ++band)
            for (unsigned int d = 0; d < 3; ++d)
              work[places[row] * n_bands + band].columns[d].lanes[d] *= diagonal_factor;
          if (row >= first_shifted_row)
            for (std::size_t band = 0; band < n_bands; ++band)
              work[places[row] * n_bands + band].columns[3] +=
                times(last_diagonals[(row - first_shifted_row) * n_bands + band],
                      Node::of(0, 0, 0, 1));

          eliminate(row, places, work);
          store(row, work);
        });

        for (const Graph::Row &part : columns)
          for (const unsigned int column : part)
            places[column] = not_in_row;
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::solve(Node *const x) const
  {
    vectorized([&] {
      const std::size_t stride = n_harmonics;
      const auto row_product = [x, stride](const Stored *block, const Graph::Row columns,
                                           const unsigned int k) {
        ProductSum<Node> sum;
        for (const unsigned int column : columns)
          sum.add((block++)->unpack(), x[column * stride + k]);
        return sum.value();
      };

      const Stored *blocks = lower.blocks.data();
      for (unsigned int row = 0; row < n_rows(); ++row)
        {
          const Graph::Row columns = lower.pattern[row];
          for (const Band &band : bands)
            {
              for (unsigned int k = band.first; k < band.end; ++k)
                x[row * stride + k] -= row_product(blocks, columns, k);
              blocks += columns.size();
            }
        }

      blocks = upper.blocks.data();
      for (unsigned int row = n_rows(); row-- > 0;)
        {
          const Graph::Row columns = upper.pattern[n_rows() - 1 - row];
          for (const Band &band : bands)
            {
              for (unsigned int k = band.first; k < band.end; ++k)
                {
                  Node &unknown = x[row * stride + k];
                  unknown = blocks->unpack() *
                            (unknown - row_product(blocks + 1,
                                                   {columns.first + 1, columns.last}, k));
                }
              blocks += columns.size();
            }
        }
    });
  }

  template class Factorization<RealNode, Block<RealNode>>;
  template class Factorization<RealNode, HalfBlock<RealNode>>;
  template class Factorization<ComplexNode, Block<ComplexNode>>;
  template class Factorization<ComplexNode, HalfBlock<ComplexNode>>;
} // namespace hb_ns::multigrid
