#include "step_equations.h"

#include "base/large_array.h"
#include "equations/outlet_terms.h"

namespace hb_ns::marching
{
  std::vector<unsigned int>
  fixed_vertices(const Problem &problem)
  {
    std::vector<unsigned int> vertices;
    for (unsigned int vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
      if (problem.is_prescribed[vertex] != 0)
        vertices.push_back(vertex);
    return vertices;
  }

  StepEquations::StepEquations(const Problem &problem)
    : cells(problem)
    , problem(problem)
    , fixed(fixed_vertices(problem))
    , values(problem)
    , sums(problem)
  {
    const std::vector<unsigned int> &columns = problem.mesh.graph.neighbours;
    for (unsigned int place = 0; place < columns.size(); ++place)
      if (problem.is_prescribed[columns[place]] != 0)
        fixed_columns.push_back(place);
    const DistributedMesh &mesh = problem.mesh;
    edge_lengths.resize(mesh.n_owned());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      for (const unsigned int other : mesh.graph[vertex])
        edge_lengths[vertex] += norm(mesh.vertices[other] - mesh.vertices[vertex]) /
                                (mesh.graph[vertex].size() - 1);
  }

  StepMatrix
  StepEquations::galerkin_pressure()
  {
    StepMatrix matrix{multigrid::finest_pattern(problem), {}};
    resize_large(matrix.couplings, matrix.pattern.neighbours.size() + 1);
    // In an instant, no subscale has time to grow.
    constexpr double instant = 1e-20;
    cells.assemble(PackedFields<float>(problem), {instant, 0}, sums,
                   matrix.couplings.data());
    sums.unload(Rows::raw, raw_rows);
    remove_prescribed_velocities(matrix);
    return matrix;
  }

  bool
  StepEquations::matrix_serves(const std::vector<double> &state,
                               const StepSize &step) const
  {
    constexpr double most_missed_cells = 0.25;
    if (std::abs(step.rate - matrix_rate) > 1e-6 * step.rate ||
        problem.rheology() != Rheology::newtonian)
      return false;
    double fastest = 0;
    for (std::size_t vertex = 0; vertex < edge_lengths.size(); ++vertex)
      {
        const auto missed = [&](const unsigned int d) {
          return std::abs(state[4 * vertex + d] - matrix_state[4 * vertex + d]);
        };
        fastest = std::max(fastest, std::max({missed(0), missed(1), missed(2)}) /
                                      edge_lengths[vertex]);
      }
    return mpi::max(problem.communicator(), fastest) * step.length < most_missed_cells;
  }

  void
  StepEquations::assemble(const std::vector<double> &state,
                          const std::vector<double> &acceleration,
                          const StepSize &step,
                          const std::vector<Point> &wall_forces,
                          StepMatrix &matrix,
                          std::vector<double> &rows)
  {
    values.load(state, acceleration);

    if (matrix_serves(state, step))
      cells.add_rows(values, step, sums);
    else
      {
        cells.assemble(values, step, sums, matrix.couplings.data());
        add_backflow(matrix);
        matrix.keep_wall_couplings([&] { remove_prescribed_velocities(matrix); });
        matrix_state = state;
        matrix_rate = step.rate;
      }
    add_outlet_terms(state);

    sums.unload(Rows::raw, raw_rows);
    rows.resize(state.size());
    for (std::size_t vertex = 0; vertex < problem.weights.size(); ++vertex)
      {
        const auto [momentum, continuity] = problem.weights[vertex];
        const double of_velocity = problem.has_momentum_rows(vertex) ? momentum : 0;
        for (unsigned int d = 0; d < 4; ++d)
          rows[4 * vertex + d] =
            (d < 3 ? of_velocity : continuity) * raw_rows[4 * vertex + d];
      }
    for (std::size_t node = 0; node < wall_forces.size(); ++node)
      for (unsigned int d = 0, vertex = problem.wall->nodes[node].vertex; d < 3; ++d)
        rows[problem.index(vertex, d)] +=
          problem.weights[vertex].momentum * wall_forces[node][d];
    set_outlet_rows(problem, state, Sources::with, rows);
  }

  void
  StepEquations::add_outlet_terms(const std::vector<double> &state)
  {
    const auto velocity = [&](const unsigned int vertex, const unsigned int instant) {
      return values.velocity(vertex, instant);
    };
    const auto add = [&](const unsigned int vertex, const unsigned int instant,
                         const Point &force) {
      sums.add_momentum(vertex, instant, force);
    };
    add_outlet_tractions(problem, velocity, velocity, add);
    add_outlet_pressures(problem, state, add);
  }

  void
  StepEquations::add_backflow(StepMatrix &matrix) const
  {
    for (const OutletEquation &outlet : problem.outlets)
      for (const auto &[vertex, normal] : outlet.nodes)
        matrix.couplings[matrix.pattern.position(vertex, vertex)].numbers.lanes[7] +=
          backflow_term(values.velocity(vertex, 0), Point{{1, 0, 0}}, normal,
                        problem.constants)[0];
  }

  void
  StepEquations::remove_prescribed_velocities(StepMatrix &matrix)
  {
    using Numbers = Pack<float>;

    fixed_rows.clear();
    for (const unsigned int row : fixed)
      for (unsigned int place = matrix.pattern.starts[row];
           place < matrix.pattern.starts[row + 1]; ++place)
        {
          fixed_rows.push_back(matrix.couplings[place]);
          Numbers &numbers = matrix.couplings[place].numbers;
          numbers = Numbers::of(0, 0, 0, 1, 1, 1, 1) * numbers;
        }
    for (const unsigned int place : fixed_columns)
      {
        Numbers &numbers = matrix.couplings[place].numbers;
        numbers = Numbers::of(1, 1, 1, 1) * numbers;
      }
  }

  std::vector<double>
  StepEquations::reactions(const std::vector<double> &change) const
  {
    using Node = multigrid::RealNode;
    const DistributedMesh &mesh = problem.mesh;
    std::vector<Node> nodes(mesh.vertices.size());
    std::copy_n(change.begin(), problem.outlet_index(0),
                reinterpret_cast<float *>(nodes.data()));
    mesh.halo.update(nodes.data());

    std::vector<double> forces;
    forces.reserve(3 * fixed.size());
    const multigrid::StepCoupling *couplings = fixed_rows.data();
    for (const unsigned int vertex : fixed)
      {
        const Node product = row_product(couplings, mesh.graph[vertex], nodes.data());
        couplings += mesh.graph[vertex].size();
        for (unsigned int d = 0; d < 3; ++d)
          forces.push_back(raw_rows[problem.index(vertex, d)] - product[d]);
      }
    add_outlet_pressures(
      problem, change, [&](const unsigned int vertex, unsigned int, const Point &force) {
        if (const auto [place, end] =
              std::equal_range(fixed.begin(), fixed.end(), vertex);
            place != end)
          for (unsigned int d = 0; d < 3; ++d)
            forces[3 * (place - fixed.begin()) + d] -= force[d];
      });
    return forces;
  }

  void
  StepEquations::advance_subscales(const std::vector<double> &state,
                                   const std::vector<double> &acceleration,
                                   const double step_length)
  {
    values.load(state, acceleration);
    cells.advance_subscales(values, step_length);
  }
} // namespace hb_ns::marching
