#include "harmonic_transform.h"

#include "base/large_array.h"
#include "base/simd/vectorized.h"

namespace hb_ns::multigrid
{
  template <typename Node>
  HarmonicTransform<Node>::HarmonicTransform(const Problem &problem)
    : problem(problem)
    , balance(problem.time.n_points(), RealNode::all(1))
  {
    const unsigned int n_points = problem.time.n_points();
    const unsigned int n_harmonics = problem.time.n_harmonics();
    analysis.resize(n_points * n_harmonics);
    synthesis.resize(n_points * n_harmonics);
    for (unsigned int n = 0; n < n_points; ++n)
      {
        std::vector<double> pulse(n_points);
        pulse[n] = 1;
        std::vector<Complex> coefficients(n_harmonics);
        problem.time.to_harmonics(pulse.data(), coefficients.data());
        for (unsigned int k = 0; k < n_harmonics; ++k)
          {
            const ComplexNode entry = join(RealNode::all(coefficients[k].real()),
                                           RealNode::all(coefficients[k].imag()));
            analysis[k * n_points + n] = entry;
            // Each harmonic but the mean stands for its conjugate too.
            synthesis[k * n_points + n] =
              static_cast<float>(k == 0 ? n_points : 2 * n_points) * entry;
          }
      }
  }

  template <typename Node>
  void
  HarmonicTransform<Node>::balance_instants(const PackedFields<float> &state)
  {
    const unsigned int n_points = problem.time.n_points();
    if (n_points == 1)
      return;
    // Below this speed, viscosity decides tau.
    const double viscous_speed =
      5 * problem.constants.viscosity /
      (problem.constants.density * problem.mesh.mean_cell_size);
    std::vector<double> speeds(n_points);
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      for (unsigned int n = 0; n < n_points; ++n)
        {
          const Point u = state.velocity(vertex, n);
          speeds[n] += std::sqrt(dot(u, u) + viscous_speed * viscous_speed);
        }
    mpi::sum(problem.communicator(), speeds);

    double mean_slowness = 0;
    for (const double speed : speeds)
      mean_slowness += 1 / (speed * n_points);
    for (unsigned int n = 0; n < n_points; ++n)
      {
        // The time derivative does not scale with the speed, so only go half the way.
        const double factor = std::pow(speeds[n] * mean_slowness, 0.25);
        balance[n] = RealNode::of(1 / factor, 1 / factor, 1 / factor, factor);
      }
  }

  template <typename Node>
  void
  HarmonicTransform<Node>::to_harmonics(const std::vector<float> &rows,
                                        Node *const vertices,
                                        std::vector<Node> &outlets) const
  {
    const unsigned int n_points = problem.time.n_points();
    const unsigned int n_harmonics = problem.time.n_harmonics();
    std::vector<ComplexNode> instants(n_points);
    vectorized([&] {
      for (std::size_t vertex = 0, end = problem.mesh.n_owned(); vertex < end; ++vertex)
        {
          const float momentum = problem.weights[vertex].momentum;
          const RealNode scales =
            1.F / RealNode::of(momentum, momentum, momentum,
                               static_cast<float>(problem.weights[vertex].continuity));
          const float *const values = &rows[problem.index(vertex)];
          if constexpr (is_complex<Node>)
            {
              for (unsigned int n = 0; n < n_points; ++n)
                {
                  const RealNode node =
                    scales * balance_at(vertex, n) *
                    RealNode::of(values[n], values[n_points + n],
                                 values[2 * n_points + n], values[3 * n_points + n]);
                  instants[n] = join(node, node);
                }
              for (unsigned int k = 0; k < n_harmonics; ++k)
                {
                  // N is odd; two sums at a time hide the latency of the additions.
                  const ComplexNode *const factors = &analysis[k * n_points];
                  ComplexNode even = factors[0] * instants[0];
                  ComplexNode odd{};
                  for (unsigned int n = 1; n < n_points; n += 2)
                    {
                      odd += factors[n] * instants[n];
                      even += factors[n + 1] * instants[n + 1];
                    }
                  vertices[vertex * n_harmonics + k] = even + odd;
                }
            }
          else
            vertices[vertex] = scales * RealNode::load(values);
        }
    });

    outlets.assign(problem.outlets.size() * n_harmonics, Node{});
    if (!mpi::is_root(problem.communicator()))
      return;
    std::vector<Complex> coefficients(n_harmonics);
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      {
        const OutletEquation &outlet = problem.outlets[i];
        std::vector<double> row(rows.begin() + problem.outlet_index(i),
                                rows.begin() + problem.outlet_index(i + 1));
        for (unsigned int n = 0; n < n_points; ++n)
          row[n] *= balance[n][3];
        problem.time.to_harmonics(row.data(), coefficients.data());
        for (unsigned int k = 0; k < n_harmonics; ++k)
          outlets[i * n_harmonics + k] =
            times(std::complex<float>(coefficients[k] / outlet.row_scale(k)),
                  Node::of(0, 0, 0, 1));
      }
  }

  template <typename Node>
  void
  HarmonicTransform<Node>::to_instants(const Node *const vertices,
                                       const std::vector<Node> &outlets,
                                       std::vector<float> &unknowns) const
  {
    const unsigned int n_points = problem.time.n_points();
    const unsigned int n_harmonics = problem.time.n_harmonics();
    resize_large(unknowns, problem.vector_size());
    vectorized([&] {
      for (std::size_t vertex = 0, end = problem.mesh.n_owned(); vertex < end; ++vertex)
        {
          const float is_free = problem.has_momentum_rows(vertex) ? 1 : 0;
          const RealNode mask = RealNode::of(is_free, is_free, is_free, 1);
          float *const values = &unknowns[problem.index(vertex)];
          if constexpr (is_complex<Node>)
            // Instants n and N - n share their cosines, and their sines differ in sign.
            for (unsigned int n = 0; n < n_harmonics; ++n)
              {
                ComplexNode sum{};
                for (unsigned int k = 0; k < n_harmonics; ++k)
                  sum += synthesis[k * n_points + n] * vertices[vertex * n_harmonics + k];
                const RealNode cosines = mask * shuffle<0, 1, 2, 3>(sum, sum);
                const RealNode sines = mask * shuffle<4, 5, 6, 7>(sum, sum);
                const unsigned int mirror = n == 0 ? 0 : n_points - n;
                const RealNode at_mirror = balance_at(vertex, mirror) * (cosines - sines);
                const RealNode at_n = balance_at(vertex, n) * (cosines + sines);
                for (unsigned int component = 0; component < 4; ++component)
                  {
                    values[component * n_points + mirror] = at_mirror[component];
                    values[component * n_points + n] = at_n[component];
                  }
              }
          else
            (mask * vertices[vertex]).store(values);
        }
    });

    if (!mpi::is_root(problem.communicator()))
      return;
    std::vector<Complex> coefficients(n_harmonics);
    std::vector<double> values(n_points);
    for (unsigned int i = 0; i < problem.outlets.size(); ++i)
      {
        for (unsigned int k = 0; k < n_harmonics; ++k)
          coefficients[k] = entry(outlets[i * n_harmonics + k], 3);
        problem.time.to_values(coefficients.data(), values.data());
        for (unsigned int n = 0; n < n_points; ++n)
          unknowns[problem.outlet_index(i) + n] = balance[n][3] * values[n];
      }
  }

  template class HarmonicTransform<RealNode>;
  template class HarmonicTransform<ComplexNode>;
} // namespace hb_ns::multigrid
