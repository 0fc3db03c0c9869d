// The multigrid's packed arithmetic, against plain complex numbers.
#include "solvers/linear/factors/factorization.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

using namespace hb_ns;
using namespace hb_ns::multigrid;

namespace
{
  constexpr unsigned int n_dense_nodes = 5;

  template <typename Node>
  Node
  random_node(std::mt19937 &generator)
  {
    Node node{};
    for (unsigned int lane = 0; lane < Node::n_lanes; ++lane)
      node.lanes[lane] = std::uniform_real_distribution<float>(-1, 1)(generator);
    return node;
  }

  std::vector<ComplexNode>
  random_harmonics(const std::size_t n_harmonics, std::mt19937 &generator)
  {
    std::vector<ComplexNode> x(n_dense_nodes * n_harmonics);
    for (ComplexNode &node : x)
      node = random_node<ComplexNode>(generator);
    return x;
  }

  /// Without zeros, so that its incomplete factors are complete.
  LevelMatrix<Coupling>
  random_dense_matrix(std::mt19937 &generator)
  {
    LevelMatrix<Coupling> matrix{};
    std::vector<unsigned int> columns(n_dense_nodes);
    std::iota(columns.begin(), columns.end(), 0);
    for (unsigned int row = 0; row < n_dense_nodes; ++row)
      {
        matrix.pattern.add_node(columns);
        for (const unsigned int column : columns)
          {
            Coupling &coupling = matrix.couplings.emplace_back();
            for (unsigned int j = 0; j < 4; ++j)
              {
                coupling.steady.columns[j] = random_node<RealNode>(generator);
                coupling.steady.columns[j].lanes[j] += row == column ? 6 : 0;
              }
            coupling.gradient_and_mass = random_node<RealNode>(generator);
            coupling.divergence_and_damping = random_node<RealNode>(generator);
          }
      }
    return matrix;
  }

  /// The largest entry of (A0 + i f A1 + f^2 A2) x - b, with an f for each harmonic.
  float
  largest_defect(const LevelMatrix<Coupling> &matrix,
                 const std::vector<float> &frequencies,
                 const std::vector<ComplexNode> &x,
                 const std::vector<ComplexNode> &b)
  {
    const auto coefficient = [](const Coupling &coupling, const float f,
                                const unsigned int i, const unsigned int j) {
      const bool is_mass = i == j && i < 3;
      const float first = is_mass           ? coupling.gradient_and_mass[3]
                          : i < 3 && j == 3 ? coupling.gradient_and_mass[i]
                          : i == 3 && j < 3 ? coupling.divergence_and_damping[j]
                                            : 0;
      const float second = is_mass ? coupling.divergence_and_damping[3] : 0;
      return std::complex<float>(coupling.steady.columns[j][i] + f * f * second,
                                 f * first);
    };
    const std::size_t n_harmonics = frequencies.size();
    float largest = 0;
    for (std::size_t row = 0; row < n_dense_nodes; ++row)
      for (std::size_t k = 0; k < n_harmonics; ++k)
        for (unsigned int i = 0; i < 4; ++i)
          {
            std::complex<float> defect = -entry(b[row * n_harmonics + k], i);
            for (std::size_t column = 0; column < n_dense_nodes; ++column)
              for (unsigned int j = 0; j < 4; ++j)
                defect += coefficient(matrix.couplings[row * n_dense_nodes + column],
                                      frequencies[k], i, j) *
                          entry(x[column * n_harmonics + k], j);
            if (std::isnan(std::abs(defect)) || std::abs(defect) > largest)
              largest = std::abs(defect);
          }
    return largest;
  }
} // namespace

TEST(Blocks, ALevelMultipliesEachHarmonicAtItsFrequency)
{
  std::mt19937 generator(1);
  const LevelMatrix<Coupling> matrix = random_dense_matrix(generator);
  std::vector<float> frequencies;
  for (unsigned int n_harmonics = 1; n_harmonics <= 5; ++n_harmonics)
    {
      frequencies.push_back(0.25F * (n_harmonics - 1));
      const std::vector<ComplexNode> x = random_harmonics(n_harmonics, generator);
      std::vector<ComplexNode> product(x.size());
      matrix.residual(0.25F, n_harmonics, product.data(), x.data(), product.data());
      for (ComplexNode &node : product)
        node = -node;
      EXPECT_LT(largest_defect(matrix, frequencies, x, product), 1e-5) << n_harmonics;
    }
}

TEST(Blocks, FactorsInHalfPrecisionSolveEachBandToTwoDigits)
{
  std::mt19937 generator(2);
  const LevelMatrix<Coupling> matrix = random_dense_matrix(generator);
  const std::vector<Band> bands{{0, 1, 0}, {1, 3, 0.3F}, {3, 7, 0.6F}, {7, 12, 1}};
  std::vector<float> frequencies;
  for (const Band &band : bands)
    frequencies.resize(band.end, band.frequency);

  Factorization<ComplexNode, HalfBlock<ComplexNode>> factors(matrix.pattern, bands,
                                                             bands.back().end);
  factors.factor([&](const RowEntries<ComplexNode> &entries) {
    entries.set(matrix.pattern[entries.row],
                &matrix.couplings[matrix.pattern.starts[entries.row]], bands);
  });
  const std::vector<ComplexNode> b = random_harmonics(frequencies.size(), generator);
  std::vector<ComplexNode> x = b;
  factors.solve(x.data());
  EXPECT_LT(largest_defect(matrix, frequencies, x, b), 0.01);
}
