#include <hb_ns/base/large_array.h>
#include <hb_ns/solvers/multigrid/instant_smoother.h>

namespace hb_ns::multigrid
{
  InstantSmoother::InstantSmoother(const Problem &problem)
    : problem(problem)
    , assembler(problem)
  {
    for (unsigned int n = 0; n < problem.time.n_points(); ++n)
      factors.emplace_back(problem.mesh.graph, make_bands(1, 0), 1);
    resize_large(x, factors.size() * problem.mesh.n_owned());
  }

  void
  InstantSmoother::update(const Jacobian &jacobian)
  {
    // H couples the instants; a rate of its typical size stands in for it.
    const double rate = problem.derivative.back().imag() / 2;
    LevelMatrix matrix = assembler.empty_matrix();
    for (unsigned int n = 0; n < factors.size(); ++n)
      {
        assembler.assemble_instant(jacobian, n, rate, matrix);
        factors[n].factor(matrix);
      }
  }

  void
  InstantSmoother::smooth(const std::vector<float> &right_side,
                          const std::vector<float> &product,
                          std::vector<float> &correction)
  {
    const std::size_t n_owned = problem.mesh.n_owned();
    const std::size_t n_points = factors.size();
    for (std::size_t vertex = 0; vertex < n_owned; ++vertex)
      {
        const auto [momentum, continuity] = problem.weights[vertex];
        const RealNode scales =
          1.F / RealNode::of(momentum, momentum, momentum, continuity);
        for (std::size_t n = 0; n < n_points; ++n)
          {
            const auto defect = [&](const unsigned int component) {
              const std::size_t i = problem.index(vertex, component) + n;
              return right_side[i] - product[i];
            };
            x[n * n_owned + vertex] =
              scales * RealNode::of(defect(0), defect(1), defect(2), defect(3));
          }
      }

    for (std::size_t n = 0; n < n_points; ++n)
      factors[n].solve(x.data() + n * n_owned);

    for (std::size_t vertex = 0; vertex < n_owned; ++vertex)
      for (unsigned int component = problem.is_prescribed[vertex] == 0 ? 0 : 3;
           component < 4; ++component)
        for (std::size_t n = 0; n < n_points; ++n)
          correction[problem.index(vertex, component) + n] +=
            x[n * n_owned + vertex][component];
  }
} // namespace hb_ns::multigrid
