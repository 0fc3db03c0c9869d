#include "level_matrix.h"

#include "base/simd/vectorized.h"

namespace hb_ns::multigrid
{
  namespace
  {
    /// Two neighbouring harmonics of a node, for AVX-512.
    using ComplexPair = WidePack<float>;

    /// A Coupling whose entries meet the real and the imaginary parts of `Nodes` at once.
    template <typename Nodes>
    struct RepeatedCoupling
    {
      static Nodes
      repeat(const RealNode &four)
      {
        const ComplexNode eight = join(four, four);
        if constexpr (is_complex<Nodes>)
          return eight;
        else // GCC would make a single shuffle through memory, and stall.
          return hb_ns::join(eight, eight);
      }

      RepeatedCoupling() = default;

      explicit RepeatedCoupling(const Coupling &coupling)
        : gradient(repeat(coupling.gradient_and_mass))
        , divergence(repeat(coupling.divergence_and_damping))
        , mass(coupling.gradient_and_mass[3])
        , damping(coupling.divergence_and_damping[3])
      {
        for (unsigned int j = 0; j < 4; ++j)
          steady[j] = repeat(coupling.steady.columns[j]);
      }

      std::array<Nodes, 4> steady;
      Nodes gradient;
      Nodes divergence;
      float mass;
      float damping;
    };

    /// One row of (A0 + i f A1 + f^2 A2) x, for the harmonics at which `x` points.
    template <typename Nodes, typename Frequencies>
    Nodes
    harmonic_row_product(const RepeatedCoupling<Nodes> *coupling,
                         const Graph::Row columns,
                         const Frequencies &frequency,
                         const ComplexNode *const x,
                         const std::size_t stride)
    {
      Nodes steady{};
      Nodes momentum_rate{};
      Nodes divergence_rate{};
      Nodes damped{};
      for (const unsigned int column : columns)
        {
          const auto node =
            Nodes::load(reinterpret_cast<const float *>(x + column * stride));
          const Nodes pressure = component<3>(node);
          const auto &[u, v, w, p] = coupling->steady;
          steady += u * component<0>(node) + v * component<1>(node) +
                    w * component<2>(node) + p * pressure;
          momentum_rate += coupling->gradient * pressure + coupling->mass * node;
          divergence_rate += coupling->divergence * node;
          damped += coupling->damping * node;
          ++coupling;
        }
      const auto rows = [](const Nodes &momentum, const Nodes &continuity) {
        return shuffle_eights<0, 1, 2, 11, 4, 5, 6, 15>(momentum, continuity);
      };
      const Nodes rate = rows(momentum_rate, component<0>(divergence_rate) +
                                               component<1>(divergence_rate) +
                                               component<2>(divergence_rate));
      return steady + frequency * (times_i(rate) + frequency * rows(damped, Nodes{}));
    }

    /// Rows without entries are left as they are. `result` may be `right_side`.
    template <typename Nodes>
    void
    subtract_harmonic_rows(const Graph &pattern,
                           const std::vector<Coupling> &couplings,
                           const float frequency,
                           const unsigned int n_harmonics,
                           const ComplexNode *const right_side,
                           const ComplexNode *const x,
                           ComplexNode *const result)
    {
      std::vector<RepeatedCoupling<Nodes>> repeated;
      for (std::size_t row = 0; row < pattern.n_nodes(); ++row)
        {
          const Graph::Row columns = pattern[row];
          if (columns.size() == 0)
            continue;
          if (repeated.size() < columns.size())
            repeated.resize(columns.size());
          for (unsigned int i = 0; i < columns.size(); ++i)
            repeated[i] = RepeatedCoupling<Nodes>(couplings[pattern.starts[row] + i]);

          const auto product = [&](const unsigned int k, const auto &frequencies) {
            return harmonic_row_product(repeated.data(), columns, frequencies, x + k,
                                        n_harmonics);
          };
          const auto subtract = [&](const unsigned int k, const ComplexNode &value) {
            result[row * n_harmonics + k] = right_side[row * n_harmonics + k] - value;
          };
          if constexpr (is_complex<Nodes>)
            for (unsigned int k = 0; k < n_harmonics; ++k)
              subtract(k, product(k, k * frequency));
          else
            for (unsigned int k = 0; k < n_harmonics; k += 2)
              {
                // An odd one out is paired with the one before, which is done.
                const unsigned int first = std::min(k, n_harmonics - 2);
                ComplexNode lower;
                ComplexNode upper;
                split(product(first, join(ComplexNode::all(first * frequency),
                                          ComplexNode::all((first + 1) * frequency))),
                      lower, upper);
                if (first == k)
                  subtract(k, lower);
                subtract(first + 1, upper);
              }
        }
    }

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
      if constexpr (is_complex<Node>)
        {
          const auto singly = [&] {
            subtract_harmonic_rows<ComplexNode>(pattern, couplings, frequency,
                                                n_harmonics, right_side, x, result);
          };
          const auto in_pairs = [&] {
            subtract_harmonic_rows<ComplexPair>(pattern, couplings, frequency,
                                                n_harmonics, right_side, x, result);
          };
          if (n_harmonics == 1)
            vectorized(singly);
          else
            vectorized(singly, in_pairs);
        }
      else
        vectorized([&] {
          for (std::size_t row = 0; row < pattern.n_nodes(); ++row)
            if (const Graph::Row columns = pattern[row]; columns.size() > 0)
              result[row] = right_side[row] -
                            row_product(&couplings[pattern.starts[row]], columns, x);
        });
    }
  } // namespace

  LevelPattern
  finest_pattern(const Discretization &space)
  {
    LevelPattern finest{space.mesh.graph, {}};
    for (unsigned int outlet = 0; outlet < space.outlets.size(); ++outlet)
      for (const auto &[vertex, normal, area_share] : space.outlets[outlet].gauge.nodes)
        if (space.is_prescribed[vertex] == 0)
          finest.outlet_nodes.push_back(
            {RealNode::of(normal[0], normal[1], normal[2]), vertex, outlet});
    for (unsigned int row = 0; space.wall && row < finest.pattern.n_nodes(); ++row)
      {
        std::vector<unsigned int> columns;
        for (unsigned int place = finest.pattern.starts[row];
             place < finest.pattern.starts[row + 1]; ++place)
          if (const unsigned int column = finest.pattern.neighbours[place];
              space.moves(row) || space.moves(column))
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
