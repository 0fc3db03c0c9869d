#include "step_equations.h"

#include "base/large_array.h"

namespace hb_ns::marching
{
  std::vector<unsigned int>
  fixed_vertices(const Discretization &space)
  {
    std::vector<unsigned int> vertices;
    for (unsigned int vertex = 0; vertex < space.mesh.n_owned(); ++vertex)
      if (space.is_prescribed[vertex] != 0)
        vertices.push_back(vertex);
    return vertices;
  }

  StepEquations::StepEquations(const Discretization &space)
    : cells(space)
    , space(space)
    , fixed(fixed_vertices(space))
    , values(space)
    , sums(space)
  {
    AssertDimension(space.n_points, 1);
    const std::vector<unsigned int> &columns = space.mesh.graph.neighbours;
    for (unsigned int place = 0; place < columns.size(); ++place)
      if (space.is_prescribed[columns[place]] != 0)
        fixed_columns.push_back(place);
    const DistributedMesh &mesh = space.mesh;
    edge_lengths.resize(mesh.n_owned());
    for (unsigned int vertex = 0; vertex < mesh.n_owned(); ++vertex)
      for (const unsigned int other : mesh.graph[vertex])
        edge_lengths[vertex] += norm(mesh.vertices[other] - mesh.vertices[vertex]) /
                                (mesh.graph[vertex].size() - 1);
  }

  StepMatrix
  StepEquations::galerkin_pressure()
  {
    StepMatrix matrix{multigrid::finest_pattern(space), {}};
    resize_large(matrix.couplings, matrix.pattern.neighbours.size() + 1);
    // In an instant, no subscale has time to grow.
    constexpr double instant = 1e-20;
    cells.assemble(PackedFields<float>(space), {instant, 0}, sums,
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
        space.rheology() != Rheology::newtonian)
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
    return mpi::max(space.communicator(), fastest) * step.length < most_missed_cells;
  }

  void
  StepEquations::assemble(const std::vector<double> &state,
                          const std::vector<double> &acceleration,
                          const StepSize &step,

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

    // The raw rows are kept for the reactions.
    const TermValues at_boundary{values.view(), space.outlet_pressures(state)};
    sums.unload(Rows::raw, raw_rows);
    space.add_boundary_residual(at_boundary, {space, raw_rows, Rows::raw},
                                Discretization::Terms::of_fluid);
    rows.resize(state.size());
    for (std::size_t vertex = 0; vertex < space.weights.size(); ++vertex)
      {
        const auto [momentum, continuity] = space.weights_of(vertex);
        for (unsigned int d = 0; d < 4; ++d)
          rows[4 * vertex + d] =
            (d < 3 ? momentum : continuity) * raw_rows[4 * vertex + d];
      }
    std::copy(raw_rows.begin() + space.outlet_index(0), raw_rows.end(),
              rows.begin() + space.outlet_index(0));
    space.add_boundary_residual(at_boundary, {space, rows, Rows::weighted},
                                Discretization::Terms::of_walls);
  }

  void
  StepEquations::add_backflow(StepMatrix &matrix) const
  {
    for (const OutletEquation &outlet : space.outlets)
      for (const auto &[vertex, normal, area_share] : outlet.gauge.nodes)
        matrix.couplings[matrix.pattern.position(vertex, vertex)].numbers.lanes[7] +=
          backflow_term(values.velocity(vertex, 0), Point{{1, 0, 0}}, normal,
                        space.constants)[0];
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
    const DistributedMesh &mesh = space.mesh;
    std::vector<Node> nodes(mesh.vertices.size());
    std::copy_n(change.begin(), space.outlet_index(0),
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
          forces.push_back(raw_rows[space.index(vertex, d)] - product[d]);
      }
    const std::vector<double> pressures = space.outlet_pressures(change);
    for (unsigned int i = 0; i < space.n_outlets; ++i)
      for (const auto &[vertex, normal, area_share] : space.outlets[i].gauge.nodes)
        if (const auto [place, end] =
              std::equal_range(fixed.begin(), fixed.end(), vertex);
            place != end)
          for (unsigned int d = 0; d < 3; ++d)
            forces[3 * (place - fixed.begin()) + d] -= pressures[i] * normal[d];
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
