#include <hb_ns/base/simd/vectorized.h>
#include <hb_ns/solvers/linear/level_matrix.h>

namespace hb_ns::multigrid
{
  /// A Coupling whose entries meet the real and the imaginary parts of a node at once.
  struct WideCoupling
  {
    WideCoupling() = default;

    explicit WideCoupling(const Coupling &coupling)
      : gradient(join(coupling.gradient_and_mass, coupling.gradient_and_mass))
      , divergence(join(coupling.divergence_and_damping, coupling.divergence_and_damping))
      , mass(coupling.gradient_and_mass[3])
      , damping(coupling.divergence_and_damping[3])
    {
      for (unsigned int j = 0; j < 4; ++j)
        steady[j] = join(coupling.steady.columns[j], coupling.steady.columns[j]);
    }

    std::array<ComplexNode, 4> steady;
    ComplexNode gradient;
    ComplexNode divergence;
    float mass;
    float damping;
  };

  namespace
  {
    /// One row of (A0 + i f A1 + f^2 A2) x, for the harmonic at which `x` points.
    ComplexNode
    harmonic_row_product(const WideCoupling *coupling,
                         const Graph::Row columns,
                         const float frequency,
                         const ComplexNode *const x,
                         const std::size_t stride)
    {
      ComplexNode steady{};
      ComplexNode momentum_rate{};
      ComplexNode divergence_rate{};
      ComplexNode damped{};
      for (const unsigned int column : columns)
        {
          const ComplexNode node = x[column * stride];
          const ComplexNode pressure = component<3>(node);
          const auto &[u, v, w, p] = coupling->steady;
          steady += u * component<0>(node) + v * component<1>(node) +
                    w * component<2>(node) + p * pressure;
          momentum_rate += coupling->gradient * pressure + coupling->mass * node;
          divergence_rate += coupling->divergence * node;
          damped += coupling->damping * node;
          ++coupling;
        }
      const ComplexNode continuity_rate = component<0>(divergence_rate) +
                                          component<1>(divergence_rate) +
                                          component<2>(divergence_rate);
      const ComplexNode rate =
        shuffle<0, 1, 2, 11, 4, 5, 6, 15>(momentum_rate, continuity_rate);
      return steady +
             frequency * (times_i(rate) + frequency * shuffle<0, 1, 2, 11, 4, 5, 6, 15>(
                                                        damped, ComplexNode{}));
    }

    /// Rows without entries are left as they are.
    template <typename Entry, typename Node>
    void
    subtract_rows(const Graph &pattern,
                  const std::vector<Entry> &couplings,
                  const float frequency,
                  const unsigned int n_harmonics,
                  const Node *const right_side,
                  const Node *const x,
                  Node *const result)
    {
      std::vector<WideCoupling> wide;
      vectorized([&] {
        for (std::size_t row = 0; row < pattern.n_nodes(); ++row)
          {
            const Graph::Row columns = pattern[row];
            if (columns.size() == 0)
              continue;
            const Entry *const coupling = &couplings[pattern.starts[row]];
            if constexpr (is_complex<Node>)
              {
                if (wide.size() < columns.size())
                  wide.resize(columns.size());
                for (unsigned int i = 0; i < columns.size(); ++i)
                  wide[i] = WideCoupling(coupling[i]);
                for (unsigned int k = 0; k < n_harmonics; ++k)
                  result[row * n_harmonics + k] =
                    right_side[row * n_harmonics + k] -
                    harmonic_row_product(wide.data(), columns, k * frequency, x + k,
                                         n_harmonics);
              }
            else
              result[row] = right_side[row] - row_product(coupling, columns, x);
          }
      });
    }
  } // namespace

  LevelPattern
  finest_pattern(const Problem &problem)
  {
    LevelPattern finest{problem.mesh.graph, {}};
    for (unsigned int outlet = 0; outlet < problem.outlets.size(); ++outlet)
      for (const auto &[vertex, normal] : problem.outlets[outlet].nodes)
        if (problem.is_prescribed[vertex] == 0)
          finest.outlet_nodes.push_back(
            {RealNode::of(normal[0], normal[1], normal[2]), vertex, outlet});
    for (unsigned int row = 0; problem.wall && row < finest.pattern.n_nodes(); ++row)
      {
        std::vector<unsigned int> columns;
        for (unsigned int place = finest.pattern.starts[row];
             place < finest.pattern.starts[row + 1]; ++place)
          if (const unsigned int column = finest.pattern.neighbours[place];
              problem.moves(row) || problem.moves(column))
            {
              columns.push_back(column);
              finest.wall_places.push_back(place);
            }
        finest.wall_pattern.add_node(columns);
      }
    return finest;
  }

  template <typename Entry>
  template <typename Node>
  void
  LevelMatrix<Entry>::residual(const float frequency,
                               const unsigned int n_harmonics,
                               const Node *const right_side,
                               const Node *const x,
                               Node *const result) const
  {
    subtract_rows(pattern, couplings, frequency, n_harmonics, right_side, x, result);
    if (!admittances.empty())
      vectorized([&] {
        for (std::size_t i = 0; i < std::size_t{n_harmonics} * pattern.n_nodes(); ++i)
          if (admittances[i] != 0.F)
            result[i] -= times(admittances[i], pressure_part(x[i]));
      });
  }

  template <typename Entry>
  template <typename Node>
  void
  LevelMatrix<Entry>::subtract_wall_product(const float frequency,
                                            const unsigned int n_harmonics,
                                            const Node *const x,
                                            Node *const rows) const
  {
    subtract_rows(wall_pattern, wall_couplings, frequency, n_harmonics, rows, x, rows);
  }

  template void
  LevelMatrix<Coupling>::subtract_wall_product(float,
                                               unsigned int,
                                               const RealNode *,
                                               RealNode *) const;
  template void
  LevelMatrix<Coupling>::subtract_wall_product(float,
                                               unsigned int,
                                               const ComplexNode *,
                                               ComplexNode *) const;
  template void
  LevelMatrix<StepCoupling>::subtract_wall_product(float,
                                                   unsigned int,
                                                   const RealNode *,
                                                   RealNode *) const;
  template void
  LevelMatrix<Coupling>::residual(
    float, unsigned int, const RealNode *, const RealNode *, RealNode *) const;
  template void
  LevelMatrix<Coupling>::residual(
    float, unsigned int, const ComplexNode *, const ComplexNode *, ComplexNode *) const;
  template void
  LevelMatrix<StepCoupling>::residual(
    float, unsigned int, const RealNode *, const RealNode *, RealNode *) const;
} // namespace hb_ns::multigrid
