#include "solvers/harmonic/averaged_jacobian.h"
#include "solvers/harmonic/instant_smoother.h"
#include "solvers/linear/factors/smoother.h"
#include "study/case.h"

#include <support/runs.h>

#include <random>

using namespace hb_ns;
using namespace hb_ns::multigrid;
using namespace hb_ns::tests;

namespace
{
  /// Uniform in space, so that Newton's tangent is Picard's. It reverses, and is fast at
  /// both ends.
  std::vector<double>
  uniform_flow(const Problem &problem, const unsigned int first_instant)
  {
    std::vector<double> state(problem.vector_size());
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int n = 0; n < problem.time.n_points(); ++n)
          state[problem.index(vertex, d) + n] = (d + 1) * (4. * (first_instant + n) - 18);
    return state;
  }

  /// What the cycle's smoother makes of a steady problem's `rows`.
  std::vector<RealNode>
  smoothed_alone(const Problem &steady,
                 const unsigned int instant,
                 std::vector<RealNode> rows)
  {
    Jacobian jacobian(steady);
    jacobian.linearize(uniform_flow(steady, instant), {});
    const AveragedJacobian assembler(steady);
    LevelMatrix<Coupling> matrix{finest_pattern(steady), {}};
    assembler.assemble(jacobian, matrix);
    Smoother<RealNode> smoother(matrix.pattern, steady.mesh.halo, make_bands(1, 0));
    smoother.factor(matrix);
    smoother.solve(rows.data());
    return rows;
  }
} // namespace

TEST(Smoothers, EachInstantIsSmoothedAsIfItWereAlone)
{
  CaseRun run(project_file("prm/bifurcation.prm"),
              small_bifurcation() +
                Settings{"Time/Period=1e6", "Stabilization/Backflow coefficient=0"});
  const FlowModel model = (*run).run.flow_model();
  const Problem steady = discretize(model, 1).first;
  // More than one pack, and an instant without a twin.
  const Problem problem = discretize(model, 11).first;
  const unsigned int n_vertices = problem.mesh.n_owned();

  std::mt19937 generator(3);
  std::uniform_real_distribution<float> value(-1, 1);
  std::vector<RealNode> rows(n_vertices);
  std::vector<float> weighted_rows(problem.vector_size());
  for (unsigned int vertex = 0; vertex < n_vertices; ++vertex)
    for (unsigned int field = problem.is_prescribed[vertex] == 0 ? 0 : 3; field < 4;
         ++field)
      {
        const auto [momentum, continuity] = problem.weights[vertex];
        const float row = value(generator);
        rows[vertex].lanes[field] = row / (field < 3 ? momentum : continuity);
        std::fill_n(&weighted_rows[problem.index(vertex, field)], problem.time.n_points(),
                    row);
      }

  Jacobian jacobian(problem);
  jacobian.linearize(uniform_flow(problem, 0), {});
  InstantSmoother smoother(problem);
  smoother.update(jacobian);
  std::vector<float> correction(weighted_rows.size());
  smoother.smooth(weighted_rows, std::vector<float>(correction.size()), correction);

  for (unsigned int n = 0; n < problem.time.n_points(); ++n)
    {
      const std::vector<RealNode> alone = smoothed_alone(steady, n, rows);
      for (unsigned int field = 0; field < 4; ++field)
        {
          std::vector<double> found;
          std::vector<double> expected;
          for (unsigned int vertex = 0; vertex < n_vertices; ++vertex)
            {
              found.push_back(correction[problem.index(vertex, field) + n]);
              expected.push_back(alone[vertex][field]);
            }
          // The factors keep two digits.
          EXPECT_LT(relative_error(found, expected), 0.01) << n << ", " << field;
        }
    }
}

TEST(Smoothers, IterationsAreFlatInTheRanks)
{
  const auto iterations = [](const unsigned int n_ranks) {
    const ProgramRun run(project_file("prm/bifurcation.prm"),
                         small_bifurcation() +
                           Settings{"Mesh/Cell size=0.1", "Solver/Tolerance=1e-6"},
                         n_ranks);
    EXPECT_EQ(run.status, 0) << run.standard_error;
    return run.summary("/linear_iterations");
  };
  EXPECT_LE(iterations(8), 1.2 * iterations(1));
}
