#pragma once

#include "solvers/linear/level_matrix.h"

#include <algorithm>
#include <functional>
#include <memory>

namespace hb_ns::multigrid
{
  /// Neighbouring harmonics that share one factorisation, at a frequency between theirs.
  struct Band
  {
    unsigned int first;
    unsigned int end;
    float frequency;
  };

  inline constexpr double usual_band_ratio = 1.6;

  /// Bands that widen with the harmonic, so that their number grows as its logarithm.
  /// A `widest_ratio` of 1 gives each harmonic its own. Frequencies that differ by less
  /// than `resolution` share a band anyway.
  std::vector<Band>
  make_bands(unsigned int n_harmonics,
             double frequency,
             double widest_ratio = usual_band_ratio,
             double resolution = 0);

  /// The row that a Factorization is about to eliminate.
  template <typename Node>
  struct RowEntries
  {
    /// The blocks in one column, by band.
    Block<Node> *
    operator[](const unsigned int column) const
    {
      return blocks + places[column] * n_bands;
    }

    void
    clear() const
    {
      std::fill_n(blocks, n_columns * n_bands, Block<Node>{});
    }

    /// Sets the `columns` to the `couplings` at the frequencies of the bands.
    template <typename Entry>
    void
    set(const Graph::Row columns,
        const Entry *couplings,
        const std::vector<Band> &bands) const
    {
      for (const unsigned int column : columns)
        {
          for (std::size_t band = 0; band < n_bands; ++band)
            (*this)[column][band] = couplings->template at<Node>(bands[band].frequency);
          ++couplings;
        }
      // A node without free velocities has empty rows for them.
      for (std::size_t band = 0; band < n_bands; ++band)
        if (Block<Node> &diagonal = (*this)[row][band]; diagonal.columns[0][0] == 0)
          for (unsigned int d = 0; d < 3; ++d)
            diagonal.columns[d].lanes[d] = 1;
    }

    /// Adds the row's own of a LevelMatrix's `admittances`, at the middle of each band.
    void
    add_admittances(const std::vector<std::complex<float>> &admittances,
                    const std::size_t n_harmonics,
                    const std::vector<Band> &bands) const
    {
      for (std::size_t band = 0;
           band < n_bands && (row + 1) * n_harmonics <= admittances.size(); ++band)
        (*this)[row][band].columns[3] += times(
          admittances[row * n_harmonics + (bands[band].first + bands[band].end - 1) / 2],
          Node::of(0, 0, 0, 1));
    }

    unsigned int row;
    unsigned int n_columns;
    std::size_t n_bands;
    /// Where each column stands in the row.
    const unsigned int *places;
    Block<Node> *blocks;
  };

  /**
   * Block LU factors of a matrix for each of some bands, kept on a given pattern: that of
   * the matrices for ILU(0), or one with_fill() for a direct solver. Columns beyond the
   * last row are left out. `Stored` is Block<Node> or HalfBlock<Node>.
   */
  template <typename Node, typename Stored>
  class Factorization
  {
  public:
    Factorization(const Graph &pattern,
                  std::vector<Band> bands,
                  unsigned int n_harmonics);

    /// `write_row` gives the matrices row by row, so they need never be stored.
    void
    factor(const std::function<void(const RowEntries<Node> &)> &write_row);

    /// Solves in place for the harmonics of the bands. `x` holds all harmonics of each
    /// node.
    void
    solve(Node *x) const;

    std::size_t
    n_bytes() const
    {
      return (lower.pattern.neighbours.size() + upper.pattern.neighbours.size()) *
             bands.size() * sizeof(Stored);
    }

  private:
    /// Rows lie in the order in which solve() needs them, each by band and then column.
    struct Triangle
    {
      Graph pattern;
      std::unique_ptr<Stored[]> blocks;
    };

    unsigned int
    n_rows() const
    {
      return lower.pattern.n_nodes();
    }

    /// Subtracts the multiples of earlier rows.
    void
    eliminate(const RowEntries<Node> &entries) const;

    void
    store(const RowEntries<Node> &entries);

    /// Forwards and backwards. `Sum` is a ProductSum or the like.
    template <typename Sum>
    void
    substitute(Node *x) const;

    std::vector<Band> bands;
    unsigned int n_harmonics;
    /// Without its unit diagonal.
    Triangle lower;
    /// Last row first. Each row starts with the inverse of its diagonal.
    Triangle upper;
  };
} // namespace hb_ns::multigrid
