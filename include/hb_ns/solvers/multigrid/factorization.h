#pragma once

#include <hb_ns/solvers/multigrid/level_matrix.h>

namespace hb_ns::multigrid
{
  /// Neighbouring harmonics that share one factorisation, at a frequency between theirs.
  struct Band
  {
    unsigned int first;
    unsigned int end;
    float frequency;
  };

  /// Bands that widen with the harmonic, so that their number grows as its logarithm.
  std::vector<Band>
  make_bands(unsigned int n_harmonics, double frequency);

  /**
   * Block LU factors of a LevelMatrix for some bands, kept on a given pattern: that of
   * the matrix for ILU(0), or one with_fill() for a direct solver. Ghosts are left out.
   * `Stored` is Block<Node> or HalfBlock<Node>.
   */
  template <typename Node, typename Stored>
  class Factorization
  {
  public:
    Factorization(const Graph &pattern,
                  std::vector<Band> bands,
                  unsigned int n_harmonics);

    /// `last_diagonals` are added to the pressure diagonals of the last rows, by row and
    /// band.
    void
    factor(const LevelMatrix &matrix,
           const std::vector<std::complex<float>> &last_diagonals = {});

    /// Solves in place for the harmonics of the bands. `x` holds all harmonics of each
    /// node.
    void
    solve(Node *x) const;

    std::size_t
    n_bytes() const
    {
      return (lower.blocks.size() + upper.blocks.size()) * sizeof(Stored);
    }

  private:
    /// Only smoothers are stored by halves. Their incomplete factors grow without
    /// bound in a fast jet, unless the velocities' diagonal is a little too heavy.
    static constexpr float diagonal_factor =
      std::is_same_v<Stored, HalfBlock<Node>> ? 1.1F : 1;

    /// Rows lie in the order in which solve() needs them, each by band and then column.
    struct Triangle
    {
      Graph pattern;
      std::vector<Stored> blocks;
    };

    unsigned int
    n_rows() const
    {
      return lower.pattern.n_nodes();
    }

    /// The row's entries in `work`, by place and then band, lose their multiples of
    /// earlier rows.
    void
    eliminate(unsigned int row,
              const std::vector<unsigned int> &places,
              std::vector<Block<Node>> &work) const;

    void
    store(unsigned int row, const std::vector<Block<Node>> &work);

    std::vector<Band> bands;
    unsigned int n_harmonics;
    /// Without its unit diagonal.
    Triangle lower;
    /// Last row first. Each row starts with the inverse of its diagonal.
    Triangle upper;
  };
} // namespace hb_ns::multigrid
