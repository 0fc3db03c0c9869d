#include "scalar_solver.h"

#include "base/parallel/interruption.h"

#include <hb_ns/base/mpi.h>

#include <Eigen/Eigenvalues>

#include <numeric>

namespace hb_ns::transport
{
  namespace
  {
    constexpr std::size_t n_lanes = Instants::n_lanes;

    /// Among the owned vertices, with the first level of fill.
    Graph
    pattern_with_fill(const Graph &graph)
    {
      Graph pattern;
      std::vector<unsigned int> row;
      for (unsigned int vertex = 0; vertex < graph.n_nodes(); ++vertex)
        {
          row.clear();
          for (const unsigned int other : graph[vertex])
            if (other < graph.n_nodes())
              {
                row.push_back(other);
                if (other < vertex)
                  std::copy_if(graph[other].begin(), graph[other].end(),
                               std::back_inserter(row), [&](const unsigned int third) {
                                 return third > other && third < graph.n_nodes();
                               });
              }
          pattern.add_node(row);
        }
      return pattern;
    }

    Instants
    larger(const Instants &a, const Instants &b)
    {
      return {a.lanes > b.lanes ? a.lanes : b.lanes};
    }

    /// Adds the share of the least diffusion that would leave no coupling positive.
    void
    add_upwinding(const Graph &graph, const float share, std::vector<Instants> &matrix)
    {
      for (unsigned int row = 0; row < graph.n_nodes(); ++row)
        for (unsigned int edge = graph.starts[row]; graph.neighbours[edge] < row; ++edge)
          {
            const unsigned int column = graph.neighbours[edge];
            Instants &mirrored = matrix[graph.position(column, row)];
            const Instants diffusion =
              share * larger(larger(matrix[edge], mirrored), Instants{});
            matrix[edge] -= diffusion;
            mirrored -= diffusion;
            matrix[graph.position(row, row)] += diffusion;
            matrix[graph.position(column, column)] += diffusion;
          }
    }
  } // namespace

  ScalarSolver::ScalarSolver(const CarryingFlow &flow, const double diffusivity)
    : equations(flow, diffusivity)
    , mesh(flow.problem.mesh)
    , time(flow.problem.time)
    , pattern(pattern_with_fill(mesh.graph))

    , gmres(mesh.communicator())
    , harmonics(mesh.n_owned())
    , instants(mesh.n_owned())
  {
    const std::size_t n_points = time.n_points(), n_packs = flow.n_packs();
    mean_entries.resize(mesh.graph.neighbours.size());
    std::vector<Instants> overlaps(n_packs);
    for (std::size_t edge = 0; edge < mean_entries.size(); ++edge)
      {
        const ScalarEquations::Entry *const entries = &equations.entries[edge * n_packs];
        for (std::size_t n = 0; n < n_points; ++n)
          {
            mean_entries[edge].transport +=
              entries[n / n_lanes].transport[n % n_lanes] / n_points;
            mean_entries[edge].mass += entries[n / n_lanes].mass[n % n_lanes] / n_points;
          }
        for (std::size_t pack = 0; pack < n_packs; ++pack)
          overlaps[pack] += mean_entries[edge].transport * entries[pack].transport;
      }

    std::vector<double> paces(n_points);
    for (std::size_t n = 0; n < n_points; ++n)
      paces[n] = overlaps[n / n_lanes][n % n_lanes];
    mpi::sum(mesh.communicator(), paces);
    const double mean = std::accumulate(paces.begin(), paces.end(), 0.) / n_points;
    // A clock cannot stand still or run backwards.
    for (double &pace : paces)
      pace = mean > 0 ? std::max(pace / mean, 0.2) : 1;
    if (n_points > 1)
      find_harmonics(paces);
    factor();
  }

  void
  ScalarSolver::find_harmonics(const std::vector<double> &paces)
  {
    // With F = diag(paces), the eigenvectors of F^(-1/2) H F^(-1/2) turn H + F A into i
    // lambda + A.
    const std::size_t n_points = paces.size();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> modes(
      Eigen::MatrixXcd::NullaryExpr(
        n_points, n_points, [&](const std::size_t row, const std::size_t column) {
          return Complex(
            0, -equations.derivative[row / n_lanes * n_points + column][row % n_lanes] /
                 std::sqrt(paces[row] * paces[column]));
        }));

    for (std::size_t first = 0; first < time.n_harmonics(); first += n_lanes)
      {
        LaneMatrix &analysis = analyses.emplace_back(2 * n_points);
        LaneMatrix &synthesis =
          syntheses.emplace_back(equations.flow.n_packs() * 2 * n_lanes);
        frequencies.emplace_back();
        for (std::size_t lane = 0, k = first; lane < n_lanes && k < time.n_harmonics();
             ++lane, ++k)
          {
            // Those before the middle are the conjugates.
            const std::size_t mode = n_points / 2 + k;
            frequencies.back().lanes[lane] = k == 0 ? 0 : modes.eigenvalues()[mode];
            for (std::size_t n = 0; n < n_points; ++n)
              for (const std::size_t part : {0, 1})
                {
                  const Complex phase =
                    std::conj(modes.eigenvectors()(n, mode)) / std::sqrt(paces[n]);
                  const double value = part == 0 ? phase.real() : phase.imag();
                  analysis[part * n_points + n].lanes[lane] = value;
                  synthesis[(2 * (n / n_lanes) + part) * n_lanes + lane]
                    .lanes[n % n_lanes] = (k == 0 ? 1 : 2) * value;
                }
          }
      }
  }

  void
  ScalarSolver::factor()
  {
    const Graph &graph = mesh.graph;
    const std::size_t n_packs = equations.flow.n_packs(), n_points = time.n_points();
    std::vector<Instants> matrix(graph.neighbours.size());

    // H couples the instants; a rate of its typical size stands in for it.
    const float rate = time.derivative_factors().back().imag() / 2;
    of_instants.clear();
    for (std::size_t pack = 0; pack < n_packs; ++pack)
      {
        Instants shares{};
        for (std::size_t lane = 0; lane < n_lanes && pack * n_lanes + lane < n_points;
             ++lane)
          shares.lanes[lane] = 1.F / n_points;
        for (std::size_t edge = 0; edge < matrix.size(); ++edge)
          {
            const auto &[transport, mass] = equations.entries[edge * n_packs + pack];

            matrix[edge] = transport + rate * mass;
          }
        add_upwinding(graph, stabilizer, matrix);
        // Spare lanes get an equation too.
        const Instants spare{shares.lanes > 0 ? Instants{}.lanes
                                              : Instants::all(1).lanes};
        of_instants.emplace_back(
          pattern, graph, [&](const unsigned int row, const unsigned int edge) {
            return graph.neighbours[edge] == row ? matrix[edge] + spare : matrix[edge];
          });
      }

    weights.resize(mesh.n_owned());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      weights[vertex] =
        inverse_sqrt(mean_entries[graph.position(vertex, vertex)].transport +
                     rate * mesh.vertex_volumes[vertex]);

    for (std::size_t edge = 0; edge < matrix.size(); ++edge)
      matrix[edge] = Instants::all(mean_entries[edge].transport);
    add_upwinding(graph, stabilizer, matrix);
    of_harmonics.clear();
    for (std::size_t pack = 0; pack < analyses.size(); ++pack)
      {
        // Rows are scaled so that the squares of their entries stay within single
        // precision.
        of_harmonics.emplace_back(
          pattern, graph, [&](const unsigned int row, const unsigned int edge) {
            const float scale = weights[row] * weights[row];
            return Harmonics{scale * matrix[edge],
                             scale * mean_entries[edge].mass * frequencies[pack]};
          });
      }
  }

  void
  ScalarSolver::add_harmonic_correction(const Vector &defect, Vector &c)
  {
    const std::size_t width = equations.width;
    for (std::size_t pack = 0; pack < of_harmonics.size(); ++pack)
      {
        vectorized([&] {
          for (std::size_t vertex = 0; vertex < harmonics.size(); ++vertex)
            {
              std::array<float, 2 * n_lanes> parts{};
              add_lane_product(analyses[pack], &defect[vertex * width], time.n_points(),
                               parts.data());
              const float scale = weights[vertex] * weights[vertex];
              harmonics[vertex] = {scale * Instants::load(parts.data()),
                                   scale * Instants::load(&parts[n_lanes])};
            }
        });
        of_harmonics[pack].solve(harmonics);
        vectorized([&] {
          for (std::size_t vertex = 0; vertex < harmonics.size(); ++vertex)
            add_lane_product(syntheses[pack],
                             reinterpret_cast<const float *>(&harmonics[vertex]),
                             2 * n_lanes, &c[vertex * width]);
        });
      }
  }

  void
  ScalarSolver::add_instant_correction(const Vector &defect, Vector &c)
  {
    for (std::size_t pack = 0; pack < of_instants.size(); ++pack)
      {
        const auto place = [&](const std::size_t vertex) {
          return vertex * equations.width + pack * n_lanes;
        };
        for (std::size_t vertex = 0; vertex < instants.size(); ++vertex)
          instants[vertex] = Instants::load(&defect[place(vertex)]);
        of_instants[pack].solve(instants);
        for (std::size_t vertex = 0; vertex < instants.size(); ++vertex)
          (Instants::load(&c[place(vertex)]) + instants[vertex]).store(&c[place(vertex)]);
      }
  }

  void
  ScalarSolver::precondition(Vector &c, const Vector &weighted_rows)
  {
    stop_if_interrupted(mesh.communicator());
    rows = weighted_rows;
    scale_rows(rows, -1);
    c.assign(rows.size(), 0);
    if (!of_harmonics.empty())
      {
        add_harmonic_correction(rows, c);

        equations.vmult(product, c);
        std::transform(rows.begin(), rows.end(), product.begin(), rows.begin(),
                       std::minus<>());
      }
    add_instant_correction(rows, c);
  }

  template <typename Number>
  void
  ScalarSolver::scale_rows(std::vector<Number> &values, const int power) const
  {
    for (std::size_t vertex = 0; vertex < weights.size(); ++vertex)
      {
        const float scale = power > 0 ? weights[vertex] : 1 / weights[vertex];
        for (std::size_t i = vertex * equations.width; i < (vertex + 1) * equations.width;
             ++i)
          values[i] *= scale;
      }
  }

  ScalarSolver::Outcome
  ScalarSolver::solve(const CarriedScalar &scalar, std::vector<double> &c)
  {
    // A longer basis loses its orthogonality in single precision.
    constexpr unsigned int basis_length = 15;
    constexpr unsigned int most_iterations = 3000;
    std::vector<double> defect = equations.right_side(scalar);
    scale_rows(defect, 1);

    const auto multiply = [&](Vector &result, const Vector &argument) {
      equations.vmult(result, argument);
      scale_rows(result, 1);
    };
    const auto norm_of = [&](const std::vector<double> &values) {
      return std::sqrt(
        mpi::sum(mesh.communicator(),
                 std::inner_product(values.begin(), values.end(), values.begin(), 0.)));
    };
    const double reference = norm_of(defect);

    Outcome total{0, reference == 0 || !std::isfinite(reference) ? reference : 1};
    Vector change(c.begin(), c.end()), effect;
    c.assign(defect.size(), 0);
    if (total.reduction != 1)
      return total;

    // Takes `change` if it helps.
    const auto try_change = [&] {
      AssertDimension(change.size(), defect.size());
      multiply(effect, change);
      std::vector<double> left(defect.size());
      std::transform(defect.begin(), defect.end(), effect.begin(), left.begin(),
                     std::minus<>());
      const double reduction = norm_of(left) / reference;
      if (reduction < total.reduction)
        {
          std::transform(c.begin(), c.end(), change.begin(), c.begin(), std::plus<>());
          defect = std::move(left);
          total.reduction = reduction;
        }
    };
    if (mpi::any(mesh.communicator(), !change.empty()))
      try_change();
    while (total.reduction > tolerance && total.iterations < most_iterations)
      {
        total.iterations +=
          gmres
            .solve(
              multiply,
              [&](Vector &result, const Vector &argument) {
                precondition(result, argument);
              },
              defect, 0.9 * tolerance / total.reduction, basis_length, change)
            .iterations;
        const double before = total.reduction;
        try_change();
        const bool has_stalled = !(total.reduction < 0.9 * before);
        if (has_stalled && stabilizer < 1)
          {
            stabilizer = std::min(2 * stabilizer + 0.1F, 1.F);
            factor();
          }
      }
    return total;
  }
} // namespace hb_ns::transport
