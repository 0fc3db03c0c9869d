#include "equations/jacobian.h"
#include "equations/residual.h"
#include "solvers/jacobi/picard_system.h"
#include "study/case.h"

#include <support/runs.h>

#include <random>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  using Vector = std::vector<double>;

  /// Random velocities, so there is backflow too.
  Vector
  random_unknowns(const Problem &problem, const unsigned int seed)
  {
    std::mt19937 generator(seed);
    std::uniform_real_distribution<double> value(-5, 5);
    Vector unknowns(problem.vector_size());
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      if (i >= problem.outlet_index(0) ||
          problem.has_momentum_rows(i / problem.index(1)) ||
          i / problem.index(0, 1) % 4 == 3)
        unknowns[i] = static_cast<float>(value(generator));
    return unknowns;
  }

  /// Runs `check` for each layout of the lanes and each kind of viscosity.
  void
  for_all_kernels(const std::function<void(const Problem &)> &check,
                  const Settings &more = {})
  {
    for (const std::string model : {"newtonian", "carreau-yasuda", "casson"})
      {
        CaseRun run(project_file("prm/bifurcation.prm"),
                    small_bifurcation() + more +
                      Settings{"Fluid/Viscosity model=" + model,
                               "Sources/a/Type=body force",
                               "Sources/a/Force=100*y; 50*sin(2*pi*t/T); 0"});
        const FlowModel flow_model = (*run).run.flow_model();
        for (const unsigned int n_points : {1, 3, 9})
          {
            SCOPED_TRACE(model + ", N = " + std::to_string(n_points));
            check(discretize(flow_model, n_points).first);
          }
      }
  }
} // namespace

TEST(Operators, JacobianMatchesDifferencesOfTheResidual)
{
  const auto check = [](const Problem &problem) {
    const Vector state = random_unknowns(problem, 1);
    const Vector direction = random_unknowns(problem, 2);

    constexpr double step = 1e-6;
    std::array<Vector, 2> rows;
    for (unsigned int side = 0; side < 2; ++side)
      {
        Vector moved = state;
        for (std::size_t i = 0; i < moved.size(); ++i)
          moved[i] += (side == 0 ? -step : step) * direction[i];
        Residual(problem).evaluate(moved, rows[side]);
      }
    Vector differences;
    for (std::size_t i = 0; i < state.size(); ++i)
      differences.push_back((rows[1][i] - rows[0][i]) / (2 * step));

    Jacobian jacobian(problem);
    jacobian.linearize(state, {});
    std::vector<float> product;
    jacobian.vmult(product, {direction.begin(), direction.end()});
    EXPECT_LT(relative_error({product.begin(), product.end()}, differences), 1e-6);
  };
  for_all_kernels(check);
  for_all_kernels(check, soft_walls());
}

TEST(Operators, EachBoundaryTermsTangentMatchesDifferencesOfItsResidual)
{
  // Alone, since the cells' rows are far larger than some of theirs.
  CaseRun run(project_file("prm/fontan.prm"),
              soft_walls() +
                Settings{"Mesh/Cell size=0.4", "Fluid/Viscosity model=casson"});
  const Problem problem = discretize((*run).run.flow_model(), 3).first;
  ASSERT_EQ(problem.terms.size(), 3U);
  const auto values_of = [&](const Vector &unknowns) {
    return TermValues{{problem, unknowns.data()}, problem.outlet_pressures(unknowns)};
  };
  const Vector state = random_unknowns(problem, 1);
  const Vector direction = random_unknowns(problem, 2);
  constexpr double step = 1e-5;
  for (const auto &term : problem.terms)
    {
      Vector differences(state.size());
      for (const double sign : {-1, 1})
        {
          Vector moved = state, rows(state.size());
          for (std::size_t i = 0; i < moved.size(); ++i)
            moved[i] += sign * step * direction[i];
          RowView view(problem, rows, Rows::weighted);
          term->add_residual(problem, values_of(moved), view);
          for (std::size_t i = 0; i < rows.size(); ++i)
            differences[i] += sign * rows[i] / (2 * step);
        }
      Vector product(state.size());
      RowView view(problem, product, Rows::weighted);
      term->add_tangent(problem, {problem, state.data()}, values_of(direction),
                        Advection::varies, view);
      EXPECT_LT(relative_error(product, differences), 1e-6);
    }
}

TEST(Operators, OnePointIsExactForSteadyChangesOfAUniformFlow)
{
  for_all_kernels([](Problem problem) {
    problem.known_acceleration.clear();
    const std::size_t n_points = problem.time.n_points();
    const Vector random = random_unknowns(problem, 6);
    Vector state(random.size());
    std::vector<float> direction(random.size());
    for (std::size_t i = 0; i < state.size(); ++i)
      {
        state[i] = random[i / n_points % 4];
        direction[i] = random[i - i % n_points];
      }

    Jacobian jacobian(problem);
    jacobian.linearize(state, {});
    std::vector<float> exact;
    std::vector<float> rough;
    jacobian.vmult(exact, direction, Jacobian::Rule::four_points);
    jacobian.vmult(rough, direction, Jacobian::Rule::centre);
    EXPECT_LT(relative_error({rough.begin(), rough.end()}, {exact.begin(), exact.end()}),
              1e-5);
  });
}

TEST(Operators, SinglePrecisionOnlyRoundsTheResidual)
{
  for_all_kernels([](const Problem &problem) {
    const Vector state = random_unknowns(problem, 7);
    Vector precise;
    std::vector<float> single;
    Residual(problem).evaluate(state, precise);
    BasicResidual<float>(problem).evaluate(state, single);
    EXPECT_LT(relative_error({single.begin(), single.end()}, precise), 1e-6);
  });
}

TEST(Operators, TunedResidualMatchesThatOfMatrixFree)
{
  for_all_kernels([](const Problem &problem) {
    const Vector state = random_unknowns(problem, 3);
    Vector tuned;
    Vector plain;
    Residual(problem).evaluate(state, tuned);
    jacobi::PicardSystem(problem).residual(state, plain);
    EXPECT_LT(relative_error(tuned, plain), 1e-12);
  });
}

TEST(Operators, PointwiseBlockMatchesFEEvaluation)
{
  for_all_kernels([](const Problem &problem) {
    jacobi::PointwiseOperator block(problem);
    block.linearize(random_unknowns(problem, 4));
    const Vector direction = random_unknowns(problem, 5);
    Vector fast;
    Vector plain;
    Vector unused;
    block.vmult(fast, direction);
    block.integrate(direction, Vector(direction.size()), plain, unused);
    EXPECT_LT(relative_error(fast, plain), 1e-12);

    const Vector diagonal = block.diagonal();
    for (std::size_t i = 0; i < problem.outlet_index(0); i += 397)
      {
        Vector unit(direction.size());
        unit[i] = 1;
        block.vmult(fast, unit);
        EXPECT_NEAR(diagonal[i], fast[i], 1e-12 * std::abs(fast[i]));
      }
  });
}
