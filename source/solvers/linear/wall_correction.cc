#include "wall_correction.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"

namespace hb_ns::multigrid
{
  namespace
  {
    template <typename Node>
    Node
    direction_node(const Point &direction)
    {
      return in_each_half<Node>(RealNode::of(direction[0], direction[1], direction[2]));
    }
  } // namespace

  template <typename Node, typename Entry>
  WallCorrection<Node, Entry>::WallCorrection(const Discretization &space,
                                              const double frequency)
    : space(space)
    , n_harmonics(space.n_harmonics())
    , frequency(frequency)
    , membrane(space)
  {
    for (unsigned int vertex = 0; vertex < space.mesh.n_owned(); ++vertex)
      if (space.is_prescribed[vertex] != 0)
        prescribed.push_back(vertex);
    resize_large(motion, space.mesh.vertices.size() * n_harmonics);
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::set_harmonics(const double pseudo_rate)
  {
    // The added mass is a rough guess, and so are the resonances. They must not be sharp.
    constexpr double loss_factor = 0.4;
    const double highest = (n_harmonics - 1) * frequency;
    if (factored_rate == 0)
      {
        factored_rate = std::sqrt(frequency * highest);
        membrane.factor(factored_rate, highest);
      }
    std::vector<MembraneSolver::Rates> new_rates;
    for (unsigned int k = 1; k < n_harmonics; ++k)
      {
        const Complex s(0, k * frequency);
        new_rates.push_back({s, s + pseudo_rate + loss_factor * s.imag()});
      }
    set_rates(std::move(new_rates));
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::set_step(const double rate)
  {
    if (std::abs(rate - factored_rate) > 0.3 * rate)
      membrane.factor(factored_rate = rate, 0);
    set_rates({{rate, rate}});
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::set_rates(std::vector<MembraneSolver::Rates> new_rates)
  {
    rates = std::move(new_rates);
    mobilities.clear();
    for (const Membrane::Node &node : space.wall->nodes)
      for (const auto &[s, fluid_rate] : rates)
        // A ring's own resonance is left out.
        mobilities.emplace_back(1. / node.force<Complex>(node.spring / s, 1, s.real()));
    for (std::vector<Node> *const values : {&loads, &predicted, &velocities})
      values->resize(mobilities.size());
  }

  template <typename Node, typename Entry>
  template <typename Action>
  void
  WallCorrection<Node, Entry>::for_each_value(const Action &action) const
  {
    const std::vector<Membrane::Node> &nodes = space.wall->nodes;
    vectorized([&] {
      for (std::size_t node = 0; node < nodes.size(); ++node)
        for (std::size_t j = 0; j < rates.size(); ++j)
          action(node, j, node * rates.size() + j,
                 (nodes[node].vertex + 1) * n_harmonics - rates.size() + j);
    });
  }

  template <typename Node, typename Entry>
  std::vector<std::complex<float>>
  WallCorrection<Node, Entry>::admittances() const
  {
    std::vector<std::complex<float>> values(space.mesh.vertices.size() * n_harmonics);
    for_each_value([&](const std::size_t node, std::size_t, const std::size_t i,
                       const std::size_t place) {
      const Point &normal = space.wall->nodes[node].normal;
      values[place] = static_cast<float>(dot(normal, normal)) * mobilities[i];
    });
    return values;
  }

  template <typename Node, typename Entry>
  Node
  WallCorrection<Node, Entry>::fluid_force(const std::size_t node,
                                           const std::size_t j,
                                           const Node &velocity) const
  {
    const Matrix3<double> &mass = membrane.fluid_masses[node];
    return times(std::complex<float>(rates[j].fluid),
                 component<0>(velocity) * direction_node<Node>(mass[0]) +
                   component<1>(velocity) * direction_node<Node>(mass[1]) +
                   component<2>(velocity) * direction_node<Node>(mass[2]));
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::clear_prescribed_velocities(Node *const x) const
  {
    vectorized([&] {
      for (const std::size_t vertex : prescribed)
        for (std::size_t i = vertex * n_harmonics; i < (vertex + 1) * n_harmonics; ++i)
          x[i] = pressure_part(x[i]);
    });
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::take_loads(Node *const right_side)
  {
    for_each_value(
      [&](std::size_t, std::size_t, const std::size_t i, const std::size_t place) {
        loads[i] += right_side[place] - pressure_part(right_side[place]);
      });
    clear_prescribed_velocities(right_side);
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::subtract_couplings(const LevelMatrix<Entry> &matrix,
                                                  Node *const x,
                                                  Node *const right_side)
  {
    space.mesh.halo.update(x, n_harmonics);
    matrix.subtract_wall_product(frequency, n_harmonics, x, right_side);
    take_loads(right_side);
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::predict(const LevelMatrix<Entry> &matrix,
                                       Node *const right_side)
  {
    std::fill(loads.begin(), loads.end(), Node{});
    take_loads(right_side);
    predicted = loads;
    membrane.solve(predicted, rates);
    // The fluid is to find the pressure that moves its mass, and that will press the
    // spring back.
    for_each_value([&](const std::size_t node, const std::size_t j, const std::size_t i,
                       const std::size_t place) {
      const Point &area = space.wall->nodes[node].normal;
      const Node normal = direction_node<Node>((1 / norm(area)) * area);
      const Node force = normal * fluid_force(node, j, predicted[i]);
      predicted[i] +=
        normal * times(mobilities[i],
                       component<0>(force) + component<1>(force) + component<2>(force));
      motion[place] = predicted[i];
    });
    subtract_couplings(matrix, motion.data(), right_side);
  }

  template <typename Node, typename Entry>
  void
  WallCorrection<Node, Entry>::correct(const LevelMatrix<Entry> &matrix,
                                       Node *const right_side,
                                       Node *const x)
  {
    clear_prescribed_velocities(x);
    subtract_couplings(matrix, x, right_side);
    for_each_value([&](const std::size_t node, const std::size_t j, const std::size_t i,
                       const std::size_t place) {
      const Node of_spring = direction_node<Node>(space.wall->nodes[node].normal) *
                             times(mobilities[i], component<3>(x[place]));
      velocities[i] = loads[i] + fluid_force(node, j, predicted[i] + of_spring);
    });
    membrane.solve(velocities, rates);
    for_each_value([&](std::size_t, std::size_t, const std::size_t i,
                       const std::size_t place) { x[place] += velocities[i]; });
  }

  template class WallCorrection<RealNode, Coupling>;
  template class WallCorrection<ComplexNode, Coupling>;
  template class WallCorrection<RealNode, StepCoupling>;
} // namespace hb_ns::multigrid
