#include "factorization.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"
#include "twin_block.h"

namespace hb_ns::multigrid
{
  namespace
  {
    constexpr unsigned int not_in_row = -1;

    /// The processor's own prefetching starts too late between the rows' other reads.
    constexpr std::size_t prefetched_bytes = 4096;

    template <typename Stored>
    void
    prefetch(const Stored *const block)
    {
      __builtin_prefetch(block + prefetched_bytes / sizeof(Stored));
    }

    /// Takes a row's blocks times x off `width` neighbouring unknowns, whose sums fit
    /// into the registers.
    template <typename Sum, unsigned int width, typename Node, typename Stored>
    void
    subtract_products(const Stored *block,
                      const Graph::Row columns,
                      const Node *const x,
                      const std::size_t stride,
                      Node *const unknowns)
    {
      std::array<Sum, width> sums;
      for (const unsigned int column : columns)
        {
          prefetch(block);
          const Stored &stored = *block++;
#pragma GCC unroll 3
          for (unsigned int k = 0; k < width; ++k)
            sums[k].add(stored, x[column * stride + k]);
        }
#pragma GCC unroll 3
      for (unsigned int k = 0; k < width; ++k)
        unknowns[k] -= sums[k].value();
    }

    /// The same for all harmonics of a band.
    template <typename Sum, typename Node, typename Stored>
    void
    subtract_band(const Band &band,
                  const Stored *const blocks,
                  const Graph::Row columns,
                  const Node *const x,
                  const std::size_t stride,
                  Node *const unknowns)
    {
      unsigned int k = band.first;
      if constexpr (is_complex<Node>)
        {
          for (; k + 3 <= band.end; k += 3)
            subtract_products<Sum, 3>(blocks, columns, x + k, stride, unknowns + k);
          if (k + 2 == band.end)
            subtract_products<Sum, 2>(blocks, columns, x + k, stride, unknowns + k);
        }
      if (k + 1 == band.end)
        subtract_products<Sum, 1>(blocks, columns, x + k, stride, unknowns + k);
    }

  } // namespace

  std::vector<Band>
  make_bands(const unsigned int n_harmonics,
             const double frequency,
             const double widest_ratio,
             const double resolution)
  {
    std::vector<Band> bands;
    for (unsigned int first = 0; first < n_harmonics; first = bands.back().end)
      {
        const double reach = resolution > 0 ? first + resolution / frequency : 0;
        const unsigned int last =
          std::min(std::max(widest_ratio * first, reach), n_harmonics - 1.);
        bands.push_back(
          {first, last + 1,
           static_cast<float>(frequency * std::sqrt(std::max(first, 1U) * last))});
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
    for (Triangle *const triangle : {&lower, &upper})
      triangle->blocks =
        allocate_large<Stored>(triangle->pattern.neighbours.size() * this->bands.size() +
                               prefetched_bytes / sizeof(Stored));
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::eliminate(const RowEntries<Node> &entries) const
  {
    const std::size_t n_bands = bands.size();
    for (const unsigned int earlier : lower.pattern[entries.row])
      {
        const unsigned int stored_row = n_rows() - 1 - earlier;
        const Graph::Row columns = upper.pattern[stored_row];
        const Stored *const blocks =
          &upper.blocks[upper.pattern.starts[stored_row] * n_bands];

        Block<Node> *const multipliers = entries[earlier];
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
          if (entries.places[columns.first[i]] != not_in_row)
            {
              Block<Node> *const targets = entries[columns.first[i]];
              for (std::size_t band = 0; band < n_bands; ++band)
                subtract_product(multipliers[band],
                                 blocks[band * columns.size() + i].unpack(),
                                 targets[band]);
            }
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::store(const RowEntries<Node> &entries)
  {
    const std::size_t n_bands = bands.size();
    const unsigned int n_lower = lower.pattern[entries.row].size();
    Stored *to_lower = &lower.blocks[lower.pattern.starts[entries.row] * n_bands];
    Stored *to_upper =
      &upper.blocks[upper.pattern.starts[n_rows() - 1 - entries.row] * n_bands];
    for (std::size_t band = 0; band < n_bands; ++band)
      {
        for (unsigned int place = 0; place < n_lower; ++place)
          *to_lower++ = Stored::pack(entries.blocks[place * n_bands + band]);
        *to_upper++ = Stored::pack(inverse(entries.blocks[n_lower * n_bands + band]));
        for (unsigned int place = n_lower + 1; place < entries.n_columns; ++place)
          *to_upper++ = Stored::pack(entries.blocks[place * n_bands + band]);
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::factor(
    const std::function<void(const RowEntries<Node> &)> &write_row)
  {
    const std::size_t n_bands = bands.size();
    if (n_bands == 0)
      return;
    std::vector<unsigned int> places(n_rows(), not_in_row);
    std::vector<Block<Node>> blocks;

    for (unsigned int row = 0; row < n_rows(); ++row)
      {
        const std::array<Graph::Row, 2> columns{lower.pattern[row],
                                                upper.pattern[n_rows() - 1 - row]};
        unsigned int n_columns = 0;
        for (const Graph::Row &part : columns)
          for (const unsigned int column : part)
            places[column] = n_columns++;
        if (blocks.size() < n_columns * n_bands)
          blocks.resize(n_columns * n_bands);

        const RowEntries<Node> entries{row, n_columns, n_bands, places.data(),
                                       blocks.data()};
        write_row(entries);
        vectorized([&] {
          eliminate(entries);
          store(entries);
        });

        for (const Graph::Row &part : columns)
          for (const unsigned int column : part)
            places[column] = not_in_row;
      }
  }

  template <typename Node, typename Stored>
  template <typename Sum>
  void
  Factorization<Node, Stored>::substitute(Node *const x) const
  {
    const std::size_t stride = n_harmonics;
    const Stored *blocks = lower.blocks.get();
    for (unsigned int row = 0; row < n_rows(); ++row)
      {
        const Graph::Row columns = lower.pattern[row];
        for (const Band &band : bands)
          {
            subtract_band<Sum>(band, blocks, columns, x, stride, x + row * stride);
            blocks += columns.size();
          }
      }

    blocks = upper.blocks.get();
    for (unsigned int row = n_rows(); row-- > 0;)
      {
        const Graph::Row columns = upper.pattern[n_rows() - 1 - row];
        Node *const unknowns = x + row * stride;
        for (const Band &band : bands)
          {
            prefetch(blocks);
            subtract_band<Sum>(band, blocks + 1, {columns.first + 1, columns.last}, x,
                               stride, unknowns);
            for (unsigned int k = band.first; k < band.end; ++k)
              unknowns[k] = blocks->unpack() * unknowns[k];
            blocks += columns.size();
          }
      }
  }

  template <typename Node, typename Stored>
  void
  Factorization<Node, Stored>::solve(Node *const x) const
  {
    const auto narrow = [&] {
      substitute<ProductSum<Node>>(x);
    };
    if constexpr (std::is_same_v<Stored, HalfBlock<ComplexNode>>)
      vectorized(narrow, [&] { substitute<WideProductSum>(x); });
    else
      vectorized(narrow);
  }

  template class Factorization<RealNode, Block<RealNode>>;
  template class Factorization<RealNode, HalfBlock<RealNode>>;
  template class Factorization<ComplexNode, Block<ComplexNode>>;
  template class Factorization<ComplexNode, HalfBlock<ComplexNode>>;
  template class Factorization<TwinNode, HalfBlock<TwinNode>>;
} // namespace hb_ns::multigrid
