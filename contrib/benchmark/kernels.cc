// Times the inner loops on a case beside the machine's limits, and prints JSON.
// contrib/benchmark.py runs it: hb_ns_kernels loops|jacobi|halo CASE.prm [--set ...]
#include "base/large_array.h"
#include "base/simd/vectorized.h"
#include "commands/arguments.h"
#include "equations/residual.h"
#include "operation_count.h"
#include "solvers/harmonic/averaged_jacobian.h"
#include "solvers/jacobi/pointwise_operator.h"
#include "solvers/linear/factors/smoother.h"
#include "study/case.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace
{
  using namespace hb_ns;
  using Floats = Pack<float>;

  /// Keeps the compiler from dropping a loop.
  volatile float sink = 1;

  /// The best time of each. They take turns, because other users of a machine change its
  /// speed from second to second.
  template <typename... Works>
  std::array<double, sizeof...(Works)>
  best_seconds(const Works &...works)
  {
    const std::array<std::function<void()>, sizeof...(Works)> all{works...};
    std::array<double, sizeof...(Works)> best{};
    best.fill(std::numeric_limits<double>::max());
    for (unsigned int turn = 0; turn < 12; ++turn)
      for (std::size_t i = 0; i < all.size(); ++i)
        {
          const double start = MPI_Wtime();
          all[i]();
          best[i] = std::min(best[i], MPI_Wtime() - start);
        }
    return best;
  }

  constexpr unsigned int n_peak_operations = 3'840'000'000;

  /// So many operations in single precision, all in fused multiply-adds.
  template <typename Number>
  void
  multiply_and_add()
  {
    constexpr unsigned int n_sums = 12;
    const Number factor = Number::all(sink / 2);
    std::array<Number, n_sums> sums;
    for (Number &sum : sums)
      sum = Number::all(sink);
    for (unsigned int round = 0;
         round < n_peak_operations / (2 * n_sums * Number::n_lanes); ++round)
#pragma GCC unroll 12
      for (Number &sum : sums)
        sum = sum * factor + factor;
    for (const Number &sum : sums)
      sink = sum_of_lanes(sum) / Number::n_lanes;
  }

  /// Bytes per second on one core.
  struct Bandwidths
  {
    double reading;
    double smoother;
  };

  Bandwidths
  measure_bandwidths(const Problem &problem, const Jacobian &jacobian)
  {
    using namespace multigrid;
    const AveragedJacobian assembler(problem);
    LevelMatrix<Coupling> matrix{finest_pattern(problem), {}};
    assembler.assemble(jacobian, matrix);
    const unsigned int n_harmonics = problem.time.n_harmonics();
    Smoother<ComplexNode> smoother(matrix.pattern, problem.mesh.halo,
                                   make_bands(n_harmonics, problem.time.frequency()));
    smoother.factor(matrix);
    std::vector<ComplexNode> x;
    resize_large(x, problem.mesh.n_owned() * n_harmonics);
    // Each of the two sweeps reads and writes x.
    const double smoother_bytes =
      smoother.n_bytes() + matrix.pattern.neighbours.size() * sizeof(unsigned int) +
      4 * x.size() * sizeof(ComplexNode);

    std::vector<std::array<Floats, 4>> array;
    resize_large(array, 8'000'000);
    const auto read = [&] {
      Floats sum{};
      for (const auto &[a, b, c, d] : array)
        sum += (a + b) + (c + d);
      sink = 1 + sum_of_lanes(sum);
    };

    const auto [reading_seconds, smoother_seconds] =
      best_seconds([&] { vectorized(read); }, [&] { smoother.solve(x.data()); });
    return {array.size() * sizeof(array[0]) / reading_seconds,
            smoother_bytes / smoother_seconds};
  }

  nlohmann::json
  time_loops(const Problem &problem, const std::vector<double> &state)
  {
    using benchmark::Traced;
    const double n_points = 1. * problem.mesh.cells.size() * problem.time.n_points();
    const auto residual_operations = benchmark::count_operations<Traced>(
      Traced::input, [](const Traced &row) { return row; });
    const auto jacobian_operations = [](const bool at_centre_only) {
      return benchmark::count_operations<Dual<Traced>>(
        [] {
          return Dual<Traced>{Traced::input(), Traced::input()};
        },
        [](const Dual<Traced> &row) { return row.derivative; }, at_centre_only);
    };

    Residual residual(problem);
    std::vector<double> rows;
    residual.evaluate(state, rows);
    Jacobian jacobian(problem);
    jacobian.linearize(state, {});
    const std::vector<float> direction(rows.begin(), rows.end());
    std::vector<float> product;
    const auto [residual_seconds, jacobian_seconds, centre_seconds, peak_seconds] =
      best_seconds([&] { residual.evaluate(state, rows); },
                   [&] { jacobian.vmult(product, direction); },
                   [&] { jacobian.vmult(product, direction, Jacobian::Rule::centre); },
                   [] {
                     vectorized([] { multiply_and_add<Floats>(); },
                                [] { multiply_and_add<WidePack<float>>(); });
                   });
    const Bandwidths bandwidths = measure_bandwidths(problem, jacobian);
    return {{"peak_rate", n_peak_operations / peak_seconds},
            {"bandwidth", bandwidths.reading},
            {"residual_operations", residual_operations},
            {"jacobian_operations", jacobian_operations(false)},
            {"centre_operations", jacobian_operations(true)},
            {"centre_seconds", centre_seconds / n_points},
            {"residual_seconds", residual_seconds / n_points},
            {"jacobian_seconds", jacobian_seconds / n_points},
            {"smoother_bandwidth", bandwidths.smoother}};
  }

  nlohmann::json
  time_jacobi(const Problem &problem, const std::vector<double> &state)
  {
    jacobi::PointwiseOperator pointwise(problem);
    pointwise.linearize(state);
    const std::vector<double> no_acceleration(state.size());
    std::vector<double> rows;
    std::vector<double> rate_rows;
    const auto [packed, evaluation] =
      best_seconds([&] { pointwise.vmult(rows, state); },
                   [&] { pointwise.integrate(state, no_acceleration, rows, rate_rows); });
    return {{"packed_seconds", packed}, {"evaluation_seconds", evaluation}};
  }

  nlohmann::json
  measure_halo(const Halo &halo)
  {
    return {
      {"most_owned", mpi::max(halo.communicator(), halo.n_owned())},
      {"most_ghosts", mpi::max(halo.communicator(), halo.n_nodes() - halo.n_owned())},
      {"most_neighbours", mpi::max(halo.communicator(), halo.n_neighbours())}};
  }
} // namespace

int
main(int argc, char **argv)
try
  {
    const mpi::Session session(argc, argv);
    if (argc < 3)
      throw std::invalid_argument(
        "Usage: hb_ns_kernels loops|jacobi|halo CASE.prm [--set ...]");
    const std::string part = argv[1];
    Log log;
    Case run(read_parameters(parse_arguments({argv + 2, argv + argc})), MPI_COMM_WORLD,
             log);
    const FlowModel model = run.run.flow_model();
    const auto [problem, state] = discretize(model, run.time_points());
    const nlohmann::json figures = part == "loops"    ? time_loops(problem, state)
                                   : part == "jacobi" ? time_jacobi(problem, state)
                                                      : measure_halo(model.mesh.halo);
    Log(mpi::is_root(MPI_COMM_WORLD)).print(figures.dump());
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 2;
  }
